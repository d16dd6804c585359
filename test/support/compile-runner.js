// Compiles src/java/junit/runner. `npm run build:runner` saves the classes, so that neither building the library nor
// running tests needs a compiler. It takes JDK 8 from `.ci/runtimes`, and Debian's JUnit.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { repository } from './consumer.js';
import { RUNTIMES } from './runtimes.js';

const SOURCES = join(repository, 'src/java/junit/runner');
const JARS = [
  'junit4',
  'junit-platform-launcher',
  'junit-platform-engine',
  'junit-platform-commons',
  'apiguardian-api',
];

/** Each class in Base64, by the name of its file. */
export function compileRunner() {
  const dir = mkdtempSync(join(tmpdir(), 'slipway-runner-'));
  try {
    const classpath = JARS.map((name) => `/usr/share/java/${name}.jar`).join(':');
    const options = ['-g:source,lines', '-proc:none', '-classpath', classpath, '-d', dir];
    execFileSync(join(RUNTIMES.jdk8, 'bin/javac'), [...options, ...readdirSync(SOURCES)], {
      cwd: SOURCES,
      stdio: 'pipe',
    });
    const folder = join(dir, 'slipway/junit');
    const names = readdirSync(folder).sort();
    return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'base64')]));
  } finally {
    rmSync(dir, { recursive: true });
  }
}

if (process.argv[1] === import.meta.filename) {
  const entries = Object.entries(compileRunner()).map(
    ([name, text]) => `  '${name}': \`\n${text.replace(/.{1,116}/g, '$&\n')}\`,\n`,
  );
  writeFileSync(
    join(repository, 'src/java/junit/runner-classes.ts'),
    '// The classes of runner/, in Base64. `npm run build:runner` writes this file, and a test checks it.\n' +
      `export const RUNNER_CLASSES: Readonly<Record<string, string>> = {\n${entries.join('')}};\n`,
  );
}

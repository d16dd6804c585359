import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { installLibrary, repository } from '../support/consumer.js';
import { DEBIAN_REPOSITORY } from '../support/maven.js';
import { pages } from '../support/pages.js';
import { need } from '../support/programs.js';
import { scratch } from '../support/scratch.js';

const EXAMPLES: Record<string, { args?: string[]; needs?: string[]; prints: RegExp }> = {
  'embedded-graph.js': { prints: /\[4\/4\] :stopServer EXECUTED/ },
  'generator-test.js': { prints: /pass 2/ },
  'java-shop.js': {
    needs: ['javac', `${DEBIAN_REPOSITORY}/com/google/guava/guava`, `${DEBIAN_REPOSITORY}/junit/junit`],
    prints: /> Task :till:demo\n.*apple/,
  },
  'jvm-app.js': { needs: ['javac'], prints: /"\$5 & 100% intact"/ },
  'node-app.js': { prints: /> Task :start\n.*package\.json/ },
  'release.js': { args: ['1.2.0'], prints: /^[0-9a-f]{64} {2}sizes-1\.2\.0\.tgz$/m },
  'start.js': { prints: /BUILD SUCCESSFUL[^]*JVM application/ },
};

function runExample(name: string, args: string[] = [], env = process.env) {
  const dir = scratch({ 'package.json': '{ "type": "module" }' });
  installLibrary(dir);
  symlinkSync(join(repository, 'node_modules/p-limit'), join(dir, 'node_modules/p-limit'), 'junction');
  cpSync(join(repository, 'docs/examples'), join(dir, 'examples'), {
    recursive: true,
    filter: (path) => !['build', '.slipway'].includes(basename(path)),
  });
  return spawnSync(process.execPath, [`examples/${name}`, ...args], { cwd: dir, encoding: 'utf8', env });
}

test.for(readdirSync(join(repository, 'docs/examples')).filter((name) => name.endsWith('.js')))(
  'the example %s runs',
  (name, context) => {
    const { args, needs = [], prints } = EXAMPLES[name]!;
    need(context, ...needs);
    expect(runExample(name, args)).toMatchObject({ status: 0, stdout: expect.stringMatching(prints) });
  },
);

test('without a JDK, npm start does real work and says what it left out', () => {
  expect(runExample('start.js', [], { ...process.env, JAVA_HOME: scratch() })).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/BUILD SUCCESSFUL[^]*was left out/),
  });
});

test('every link within the docs leads somewhere', () => {
  const anchorsOf = (file: string) =>
    Array.from(readFileSync(file, 'utf8').matchAll(/^#+ (.+)/gm), (match) =>
      match[1]!
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) => {
    const links = Array.from(
      readFileSync(join(repository, page), 'utf8').matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g),
    );
    return links
      .filter(([, path, anchor]) => {
        const file = join(repository, path ? join(dirname(page), path) : page);
        return !existsSync(file) || (anchor !== '' && !anchorsOf(file).includes(anchor!));
      })
      .map(([link]) => `${page}: ${link}`);
  });
  expect(broken).toEqual([]);
});

// The built package, loaded in each way that users load it.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { installLibrary } from '../support/consumer.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { CONSUMER_FILES, consumerScript, EXPECTED_OUTPUT } from './consumer-script.js';

const node = (cwd: string, ...args: string[]) =>
  execFileSync(process.execPath, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

function consumer(files: Record<string, string>) {
  const dir = scratch({ ...CONSUMER_FILES, ...files });
  installLibrary(dir);
  return dir;
}

test.for([
  ['import', 'main.mjs'],
  ['require', 'main.cjs'],
] as const)('it works through %s', ([style, file]) => {
  expect(node(consumer({ [file]: consumerScript(style) }), file)).toBe(EXPECTED_OUTPUT);
});

test.for([
  ['esm', false],
  ['cjs', false],
  ['esm', true],
] as const)('it works bundled into one %s file, minified: %s', ([format, minify]) => {
  const dir = consumer({ 'main.mjs': consumerScript('import') });
  const outfile = join(dir, format === 'esm' ? 'bundle.mjs' : 'bundle.cjs');
  const { warnings } = buildSync({
    entryPoints: [join(dir, 'main.mjs')],
    outfile,
    bundle: true,
    platform: 'node',
    format,
    minify,
    logLevel: 'silent',
  });
  rmSync(join(dir, 'node_modules'), { recursive: true });
  expect(warnings).toEqual([]);
  expect(node(dir, outfile)).toBe(EXPECTED_OUTPUT);
});

test('each class and function keeps its name', () => {
  const script = `const all = Object.entries({ ...(await import('slipway')), ...(await import('slipway/java')) }).filter(([, value]) => typeof value === 'function');
    console.log(all.length > 40, all.filter(([name, value]) => value.name !== name).map(([name]) => name));`;
  expect(node(consumer({ 'main.mjs': script }), 'main.mjs')).toBe('true []\n');
});

test('importing it loads no archiver, glob matcher, XML parser or Java code, and leaves no trace in its host', () => {
  const dir = consumer({});
  writeFiles(dir, {
    'hooks.mjs':
      "import { appendFileSync } from 'node:fs';\nexport const load = (url, context, next) => (appendFileSync('loaded.txt', `${url}\\n`), next(url, context));",
    'main.mjs': `
      import { register } from 'node:module';
      register('./hooks.mjs', import.meta.url);
      const traces = () => JSON.stringify([Reflect.ownKeys(globalThis).map(String), process.eventNames().map(String)]);
      const before = traces();
      await import('slipway');
      process.stdout.write(String(before === traces()));`,
  });
  expect(node(dir, 'main.mjs')).toBe('true');
  const loaded = readFileSync(join(dir, 'loaded.txt'), 'utf8');
  expect(loaded).toContain('slipway/dist/index.js');
  expect(loaded).not.toMatch(/\/(yazl|tar|picomatch|parse-xml)\/|java\.js/);

  const dist = join(dir, 'node_modules/slipway/dist');
  const withMaven = readdirSync(dist, { recursive: true, encoding: 'utf8' }).filter(
    (file) => file.endsWith('.js') && readFileSync(join(dist, file), 'utf8').includes('maven-metadata'),
  );
  expect(withMaven).toEqual(['java.js']);
});

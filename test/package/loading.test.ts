// The built package, loaded by Node in each way that users load it.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installLibrary } from '../support/consumer.js';
import { scratch } from '../support/scratch.js';
import { CONSUMER_FILES, consumerScript, EXPECTED_OUTPUT } from './consumer-script.js';

/** Makes Node a loader that cannot require an ES module. */
const COMMONJS_ONLY = '--no-experimental-require-module';

function node(cwd: string, ...args: string[]) {
  return execFileSync(process.execPath, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
}

function consumer(files: Record<string, string> = {}) {
  const dir = scratch({ ...CONSUMER_FILES, ...files });
  installLibrary(dir);
  return dir;
}

/** The built files with that extension whose text contains `text`. */
function builtFilesWith(dir: string, extension: string, text: string) {
  const dist = join(dir, 'node_modules/slipway/dist');
  const files = readdirSync(dist, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith(extension));
  return files.filter((file) => readFileSync(join(dist, file), 'utf8').includes(text));
}

test('it works through import', () => {
  const dir = consumer({ 'main.mjs': consumerScript('import') });
  expect(node(dir, 'main.mjs')).toBe(EXPECTED_OUTPUT);
});

test('it works through require', () => {
  const dir = consumer({ 'main.cjs': consumerScript('require') });
  expect(node(dir, 'main.cjs')).toBe(EXPECTED_OUTPUT);
});

test('it works in a loader that can neither require nor import an ES module', () => {
  const dir = consumer({ 'main.cjs': consumerScript('require') });
  expect(node(dir, COMMONJS_ONLY, 'main.cjs')).toBe(EXPECTED_OUTPUT);
  expect(builtFilesWith(dir, '.cjs', 'import(')).toEqual([]);
});

test('import and require share one copy', () => {
  const dir = consumer({
    'main.cjs': `
      const entryPoints = { slipway: 'Task', 'slipway/java': 'Jar', 'slipway/testing': 'memoryAdapters' };
      const isShared = async ([entryPoint, name]) => require(entryPoint)[name] === (await import(entryPoint))[name];
      Promise.all(Object.entries(entryPoints).map(isShared)).then((answers) => console.log(answers.join()));`,
  });
  expect(node(dir, 'main.cjs')).toBe('true,true,true\n');
});

test.for([
  ['ES modules', []],
  ['CommonJS', [COMMONJS_ONLY]],
] as const)('each class and function keeps its name in the %s', ([, flags]) => {
  const dir = consumer({
    'main.cjs': `
      const exported = Object.entries({ ...require('slipway'), ...require('slipway/java') });
      const functions = exported.filter(([, value]) => typeof value === 'function');
      const renamed = functions.filter(([name, value]) => value.name !== name);
      console.log(functions.length > 40, renamed.map(([name]) => name));`,
  });
  expect(node(dir, ...flags, 'main.cjs')).toBe('true []\n');
});

test('importing it leaves no trace in its host', () => {
  const dir = consumer({
    'main.mjs': `
      const traces = () => [...Reflect.ownKeys(globalThis), ...process.eventNames()].map(String).join();
      const before = traces();
      await import('slipway');
      console.log(before === traces());`,
  });
  expect(node(dir, 'main.mjs')).toBe('true\n');
});

test('importing it loads a few chunks, and no archiver, glob matcher, XML parser or Java code', () => {
  const dir = consumer({
    'hooks.mjs': `
      import { appendFileSync } from 'node:fs';
      export function load(url, context, next) {
        if (url.startsWith('file:')) appendFileSync('loaded.txt', url.split('node_modules/').at(-1) + '\\n');
        return next(url, context);
      }`,
    'main.mjs': `
      import { register } from 'node:module';
      register('./hooks.mjs', import.meta.url);
      await import('slipway');`,
  });
  node(dir, 'main.mjs');

  expect(readFileSync(join(dir, 'loaded.txt'), 'utf8').trim().split('\n').sort()).toEqual([
    'eta/dist/core.js',
    'slipway/dist/chunks/base.js',
    'slipway/dist/chunks/graph.js',
    'slipway/dist/chunks/project.js',
    'slipway/dist/chunks/scripts.js',
    'slipway/dist/index.js',
  ]);
  expect(builtFilesWith(dir, '.js', 'maven-metadata')).toEqual(['java.js']);
  expect(builtFilesWith(dir, '.js', 'function ZipFile(')).toEqual([join('chunks', 'zip.js')]);
});

test('it has the licence of each package that is inlined', () => {
  const licences = join(consumer(), 'node_modules/slipway/dist/licences');
  const files = readdirSync(licences).sort();

  expect(files).toEqual(
    'agent-base buffer-crc32 debug eta has-flag https-proxy-agent ms p-limit supports-color yazl yocto-queue'
      .split(' ')
      .map((name) => `${name}.txt`),
  );
  for (const file of files) expect(readFileSync(join(licences, file), 'utf8')).toContain('Copyright');
});

// A package that was installed once ships once.
import { execFileSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { need } from '../../support/programs.js';
import { readFiles } from '../../support/scratch.js';
import { nodeProject, pack, start, warningsOf } from './support.js';

/** The id of each instance that the program in `dir` loads. */
function instancesIn(dir: string) {
  const code = `
    const seen = new Set([require('./index.js')]);
    for (const { needs } of seen) for (const other of Object.values(needs)) seen.add(other);
    [...seen].map(({ id }) => id).join(' ')`;
  return execFileSync(process.execPath, ['-p', code], { cwd: dir, encoding: 'utf8' }).trim();
}

const packagesIn = (home: string) =>
  Object.keys(readFiles(home))
    .filter((path) => path.endsWith('/package.json'))
    .map((path) => dirname(path));

/** As pnpm installs: each id is a name and a version, with the ids that it needs. */
function linkedProject(graph: Record<string, string[]>) {
  const nameOf = (id: string) => id.replace(/\d+$/, '');
  const folderOf = (id: string, name = nameOf(id)) => `node_modules/.pnpm/${id}/node_modules/${name}`;
  const files = {};
  const links: Record<string, string> = {};
  for (const [id, needs] of Object.entries(graph)) {
    Object.assign(files, pack(id === 'app' ? '.' : folderOf(id), id, { dependencies: needs.map(nameOf) }));
    for (const other of needs) {
      links[id === 'app' ? `node_modules/${nameOf(other)}` : folderOf(id, nameOf(other))] = folderOf(other);
    }
  }
  return nodeProject(files, links);
}

test('any nested layout without links is kept, in a workspace too', async () => {
  const names = ['a', 'b', 'c', '@s/d'];
  const name = fc.constantFrom(...names);
  const installed = fc.tuple(fc.boolean(), fc.array(name, { minLength: 1, maxLength: 3 }), fc.subarray(names));
  await fc.assert(
    fc.asyncProperty(fc.array(installed, { maxLength: 20, size: 'max' }), async (all) => {
      const files = pack('app', 'app', { dependencies: names });
      for (const top of names) Object.assign(files, pack(`node_modules/${top}`, top, { dependencies: names }));
      for (const [index, [isInApp, chain, dependencies]] of all.entries()) {
        const folders = chain.map((_, depth) => chain.slice(0, depth + 1).join('/node_modules/'));
        for (const folder of folders) {
          const path = join(isInApp ? 'app' : '.', 'node_modules', folder);
          if (!files[`${path}/index.js`]) Object.assign(files, pack(path, `${index}:${folder}`, { dependencies }));
        }
      }
      const { project, dir, home } = nodeProject(files, {}, 'app');
      expect(await warningsOf(project)).toEqual([]);
      expect(instancesIn(join(home, 'lib'))).toBe(instancesIn(dir));
    }),
    { seed: 20261224, numRuns: Number(process.env.SLIPWAY_RUNS ?? 25) },
  );
}, 120_000);

test('a second version lies where all its users see it, and they lie there too', async () => {
  const { project, dir, home } = linkedProject({
    app: ['host1', 'state2', 'deep2'],
    host1: ['left1', 'right1', 'plain1'],
    left1: ['state1'],
    right1: ['deep1'],
    deep1: ['state1'],
    deep2: [],
    state1: [],
    state2: [],
    plain1: [],
  });
  expect(await warningsOf(project)).toEqual([]);
  expect(instancesIn(join(home, 'lib'))).toBe(instancesIn(dir));
  expect(packagesIn(home)).toContain('lib/node_modules/plain');
});

test("a version that the program's dependencies share beside its own goes above the library folder", async () => {
  const graph = { app: ['left1', 'right1', 'state2'], left1: ['state1'], right1: ['state1'], state1: [], state2: [] };
  const { project, dir, home } = linkedProject(graph);
  expect(await warningsOf(project)).toEqual([]);
  expect(instancesIn(join(home, 'lib'))).toBe(instancesIn(dir));
  expect(packagesIn(home).filter((path) => path.endsWith('state'))).toEqual([
    'lib/node_modules/state',
    'node_modules/state',
  ]);
});

test('what plain folders cannot share gets a warning', async () => {
  const users = { a1: ['state1'], b1: ['state1'], c1: ['state2'], d1: ['state2'] };
  const { project } = linkedProject({
    app: [...Object.keys(users), 'state3'],
    ...users,
    state1: [],
    state2: [],
    state3: [],
  });
  expect(await warningsOf(project)).toEqual([expect.stringContaining("'state' must ship more than once")]);
});

const PUBLISHED = { 'node_modules/tool/package.json': '{}', 'node_modules/tool/index.js': 'throw "published"' };

test.for([
  ['linked', {}, { 'node_modules/tool': '.' }],
  ['not installed', {}, {}],
  ['installed from the registry', PUBLISHED, {}],
] as const)("a plugin's peer is the running program, when that is %s", async ([, more, links], context) => {
  need(context, 'sh');
  const { project, app, home } = nodeProject(
    {
      'package.json': JSON.stringify({ name: 'tool', dependencies: { plugin: '*' } }),
      'index.js': `
        exports.api = require('./src/api.js');
        console.log(require.main === module, require('plugin').every((api) => api === exports.api), process.argv[2]);`,
      'src/api.js': '',
      'secret.txt': '',
      'node_modules/plugin/package.json': JSON.stringify({ peerDependencies: { tool: '*' } }),
      'node_modules/plugin/index.js': "module.exports = [require('tool').api, require('tool/src/api.js')];",
      ...more,
    },
    links,
  );
  app.files.from('src');
  expect(await warningsOf(project)).toEqual([]);
  expect(start(home, ['x'])).toBe('true true x');
  expect(Object.keys(readFiles(home)).filter((path) => /api|secret/.test(path))).toEqual([
    'lib/node_modules/tool/src/api.js',
  ]);
});

test.for(['cli.js', 'bin/cli.mjs'])('the same holds for the ES module %s', async (entryFile, context) => {
  need(context, 'sh');
  const manifest = { name: '@s/tool', type: 'module', exports: './api.js', dependencies: { plugin: '*' } };
  const { project, app, home } = nodeProject({
    'package.json': JSON.stringify(manifest),
    [entryFile]:
      "import own from '@s/tool'; import seen from 'plugin'; console.log(own === seen); process.exitCode = 0;",
    'api.js': 'export default {};',
    'node_modules/plugin/package.json': JSON.stringify({
      type: 'module',
      main: 'a.js',
      peerDependencies: { '@s/tool': '*' },
    }),
    'node_modules/plugin/a.js': "export { default } from '@s/tool';",
  });
  Object.assign(app, { entryFile }).files.from('api.js');
  await project.run(['installDist']);
  expect(start(home)).toBe('true');
});

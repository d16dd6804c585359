import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readFiles, writeFiles } from '../../support/scratch.js';
import { nodeProject, pack } from './support.js';

/** Prints the value of `code`, in which `app` is the package in `dir`. */
function evaluate(dir: string, code: string) {
  const program = `const app = require('./index.js'); ${code}`;
  return execFileSync(process.execPath, ['-p', program], { cwd: dir, encoding: 'utf8' }).trim();
}

/** Code that gives each package's id, with those of its dependencies in parentheses. */
const TREE = `
  function show({ id, needs }, depth) {
    const inner = depth === 0 ? [] : Object.values(needs).map((other) => show(other, depth - 1));
    return inner.length === 0 ? id : id + '(' + inner.join(' ') + ')';
  }
  show(app, 4)`;

const packagesIn = (home: string) =>
  Object.keys(readFiles(join(home, 'lib')))
    .filter((path) => path.endsWith('/package.json'))
    .map((path) => dirname(path).replaceAll('node_modules/', ''));

test('what a package bundles ships with it', async () => {
  const { project, home } = nodeProject({
    ...pack('.', 'app', { dependencies: ['a'] }),
    'node_modules/a/package.json': '{ "bundleDependencies": ["b"] }',
    ...pack('node_modules/a/node_modules/b', 'b'),
  });
  await project.run(['installDist']);
  expect(packagesIn(home)).toEqual(['a/b', 'a']);
});

test("npm's layout ships as it is, less what only development needs", async () => {
  const { project, app, home, dir } = nodeProject({
    ...pack('.', 'app', {
      dependencies: ['a', '@s/b', 'c'],
      optionalDependencies: ['native', 'absent'],
      devDependencies: ['typescript', 'lint'],
    }),
    ...pack('node_modules/a', 'a', { dependencies: ['c', 'hoisted'], devDependencies: ['lint'] }),
    ...pack('node_modules/a/node_modules/c', 'c2'),
    ...pack('node_modules/a/node_modules/stray', 'stray'),
    ...pack('node_modules/@s/b', 'b', {
      peerDependencies: ['peer', 'typescript', 'c', 'gone'],
      peerDependenciesMeta: { typescript: { optional: true }, c: { optional: true } },
    }),
    ...Object.assign(
      {},
      ...['c', 'hoisted', 'native', 'peer', 'typescript', 'for-lint', '@s/dev'].map((name) =>
        pack(`node_modules/${name}`, name),
      ),
    ),
    ...pack('node_modules/lint', 'lint', { dependencies: ['for-lint'] }),
    'node_modules/c/package.json': Buffer.from('{ "description": "café" }', 'latin1'),
    '.git/HEAD': '',
  });
  app.files.from('.');
  const result = await project.run(['installDist']);
  expect(packagesIn(home)).toEqual(['@s/b', 'a/c', 'a', 'c', 'hoisted', 'native', 'peer']);
  expect(readdirSync(join(home, 'lib'))).toEqual(['index.js', 'node_modules', 'package.json']);
  // Node 24 itself no longer loads a package whose manifest is in Latin-1.
  writeFiles(home, { 'lib/node_modules/c/package.json': '{}' });
  expect(evaluate(join(home, 'lib'), TREE)).toBe('app(a(c2 hoisted) b(peer c) c native)');
  expect(result.resultOf('installDist')?.warnings).toEqual([expect.stringContaining("'gone'")]);

  await project.run(['installDist']);
  writeFiles(dir, { 'node_modules/lint/index.js': 'changed' });
  expect((await project.run(['installDist'])).outcomeOf('installDist')).toBe('UP-TO-DATE');
  writeFiles(dir, { 'node_modules/hoisted/index.js': 'changed' });
  expect((await project.run(['installDist'])).outcomeOf('installDist')).toBe('EXECUTED');
});

test("pnpm's links become folders, and a plugin still shares its peer with its user", async () => {
  const store = (id: string, name: string) => `node_modules/.pnpm/${id}/node_modules/${name}`;
  const { project, home } = nodeProject(
    {
      ...pack('.', 'app', { dependencies: ['core', 'user'], devDependencies: ['dev'] }),
      ...pack(store('core1', 'core'), 'core1'),
      ...pack(store('core2', 'core'), 'core2'),
      ...pack(store('dev', 'dev'), 'dev'),
      ...pack(store('user', 'user'), 'user', { dependencies: ['@a/plugin', 'core'] }),
      ...pack(store('plugin', '@a/plugin'), 'plugin', { peerDependencies: ['core'] }),
    },
    {
      'node_modules/core': store('core1', 'core'),
      'node_modules/user': store('user', 'user'),
      'node_modules/dev': store('dev', 'dev'),
      [store('user', 'core')]: store('core2', 'core'),
      [store('user', '@a/plugin')]: store('plugin', '@a/plugin'),
      [store('plugin', 'core')]: store('core2', 'core'),
    },
  );
  await project.run(['installDist']);
  expect(packagesIn(home)).toEqual(['core', 'user/@a/plugin', 'user/core', 'user']);
  expect(
    evaluate(join(home, 'lib'), "app.needs.user.needs.core === app.needs.user.needs['@a/plugin'].needs.core"),
  ).toBe('true');
});

test('a workspace ships its published files, and what was hoisted above the program', async () => {
  const { project, home } = nodeProject(
    {
      ...pack('apps/tool', 'app', { dependencies: ['@w/lib'] }),
      ...pack('packages/lib', 'lib', {
        dependencies: ['shared'],
        devDependencies: ['dev'],
        main: './index.js',
        files: ['./dist/', '!*.map'],
      }),
      ...pack('packages/lib/node_modules/dev', 'dev'),
      ...pack('node_modules/shared', 'shared', { dependencies: ['@w/lib'] }),
      ...Object.fromEntries(
        ['dist/a.js', 'dist/a.js.map', '.env', 'test/a.js', 'LICENSE.md'].map((path) => [`packages/lib/${path}`, '']),
      ),
    },
    { 'node_modules/@w/lib': 'packages/lib' },
    'apps/tool',
  );
  await project.run(['installDist']);
  expect(Object.keys(readFiles(join(home, 'lib/node_modules/@w/lib')))).toEqual([
    'LICENSE.md',
    'dist/a.js',
    'index.js',
    'package.json',
  ]);
  expect(evaluate(join(home, 'lib'), TREE)).toBe('app(lib(shared(lib(shared))))');
});

test('in random linked graphs, every import finds the version that it found before', async () => {
  const names = ['a', 'b', '@s/c', 'd'];
  const needs = fc.dictionary(fc.constantFrom(...names), fc.nat(2), { noNullPrototype: true });
  await fc.assert(
    fc.asyncProperty(fc.array(needs, { minLength: 13, maxLength: 13 }), async (all) => {
      const files = {};
      const links: Record<string, string> = {};
      const folderOf = (name: string, version: number) =>
        `node_modules/.store/${names.indexOf(name)}-${version}/node_modules/${name}`;
      const users = [
        { name: '', version: 3 },
        ...names.flatMap((name) => [0, 1, 2].map((version) => ({ name, version }))),
      ];
      for (const [index, { name, version }] of users.entries()) {
        // Only the oldest versions form circles, because one with conflicts in it may be refused.
        const wanted = Object.entries(all[index]!).filter(
          ([other, otherVersion]) => other !== name && otherVersion < Math.max(version, 1),
        );
        const folder = name ? folderOf(name, version) : '.';
        Object.assign(files, pack(folder, `${name}${version}`, { dependencies: wanted.map(([other]) => other) }));
        for (const [other, otherVersion] of wanted) {
          links[name ? folder.slice(0, -name.length) + other : `node_modules/${other}`] = folderOf(other, otherVersion);
        }
      }
      const { project, dir, home } = nodeProject(files, links);
      await project.run(['installDist']);
      expect(evaluate(join(home, 'lib'), TREE)).toBe(evaluate(dir, TREE));
    }),
    { seed: 4, numRuns: 20 },
  );
});

test('versions that need each other in a circle are refused', async () => {
  const ids = ['a1', 'b1', 'a2', 'b2'];
  const folderOf = (id: string, name = id[0]) => `node_modules/.store/${id}/node_modules/${name}`;
  const next = (index: number) => ids[(index + 1) % 4]!;
  const files = Object.assign(
    pack('.', 'app', { dependencies: ['a'] }),
    ...ids.map((id, index) => pack(folderOf(id), id, { dependencies: [next(index)[0]!] })),
  );
  const { project } = nodeProject(files, {
    'node_modules/a': folderOf('a1'),
    ...Object.fromEntries(ids.map((id, index) => [folderOf(id, next(index)[0]), folderOf(next(index))])),
  });
  await expect(project.run(['installDist'])).rejects.toThrow('in a circle');
});

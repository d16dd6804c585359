import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import fc from 'fast-check';
import { appHome, arg, Exec, nodeApplicationPlugin, Project, type NodeApplicationDistributionSpec } from 'slipway';
import { expect, test } from 'vitest';
import { need } from '../support/programs.js';
import { readFiles, scratch, writeFiles } from '../support/scratch.js';
import { runScript } from '../support/shells.js';

type Manifest = {
  dependencies?: string[];
  devDependencies?: string[];
  optionalDependencies?: string[];
  peerDependencies?: string[];
  [other: string]: unknown;
};

/** The files of a package that exports its id, and what each name that it declares for production leads to. */
function pack(folder: string, id: string, manifest: Manifest = {}) {
  const json = Object.fromEntries(
    Object.entries(manifest).map(([key, value]) => [
      key,
      /ependencies$/.test(key) ? Object.fromEntries((value as string[]).map((name) => [name, '*'])) : value,
    ]),
  );
  const names = [manifest.dependencies, manifest.optionalDependencies, manifest.peerDependencies]
    .flat()
    .filter(Boolean);
  const code = `exports.id = '${id}'; exports.needs = {}; for (const name of ${JSON.stringify(names)}) try { exports.needs[name] = require(name); } catch {}`;
  return { [join(folder, 'package.json')]: JSON.stringify(json), [join(folder, 'index.js')]: code };
}

function nodeProject(files: Record<string, string | Uint8Array>, links: Record<string, string> = {}, folder = '.') {
  const top = scratch(files);
  for (const [path, target] of Object.entries(links)) {
    mkdirSync(dirname(join(top, path)), { recursive: true });
    symlinkSync(relative(dirname(join(top, path)), join(top, target)), join(top, path));
  }
  const project = new Project({ name: 'tool', dir: join(top, folder) });
  const app = project.apply(nodeApplicationPlugin);
  app.entryFile = 'index.js';
  // Away from the project, whose node_modules would hide what was left out.
  project.buildDir = scratch();
  return { project, app, dir: project.dir, home: join(project.buildDir, 'install/tool') };
}

const evaluate = (dir: string, code: string) =>
  execFileSync(process.execPath, ['-p', `const app = require('./index.js'); ${code}`], {
    cwd: dir,
    encoding: 'utf8',
  }).trim();
const TREE =
  "const show = (p, depth) => p.id + (depth ? '(' + Object.values(p.needs).map((n) => show(n, depth - 1)).join(' ') + ')' : ''); show(app, 4).replaceAll('()', '')";
const packagesIn = (home: string) =>
  Object.keys(readFiles(join(home, 'lib')))
    .filter((path) => path.endsWith('/package.json'))
    .map((path) => dirname(path).replaceAll('node_modules/', ''));

test('a program starts from its archive with its options, files and arguments, as it does through run', async (context) => {
  need(context, 'sh', 'tar');
  const { project, app, home } = nodeProject({
    'package.json': '\uFEFF{ "type": "module" }\r\n',
    'src/cli.js':
      "import { word } from './word.js'; console.log(JSON.stringify([word, process.execArgv, process.argv.slice(2)])); process.exitCode = Number(process.env.CODE ?? 0);",
    'src/word.js': "export const word = 'ahoy';",
    'views/a.html': '',
    'views/a.psd': '',
    'test/cli.test.js': '',
  });
  Object.assign(app, { entryFile: 'src/cli.js', defaultNodeOpts: [arg`--title=${appHome} $x`] });
  app.files.from('src', project.files('views').matching({ include: ['*.html'] }));
  const lines: string[] = [];
  Object.assign(project.tasks.get('run', Exec), {
    args: ['a b'],
    environment: { TOOL_OPTS: '--no-warnings' },
    onOutput: (line: string) => lines.push(line),
  });
  await project.run(['run', 'distTar']);
  const printed = (at: string) => JSON.stringify(['ahoy', [`--title=${at} $x`, '--no-warnings'], ['a b']]);
  expect(lines).toEqual([printed(home)]);
  expect(Object.keys(readFiles(home))).toEqual([
    'bin/tool',
    'bin/tool.bat',
    'lib/package.json',
    'lib/src/cli.js',
    'lib/src/word.js',
    'lib/views/a.html',
  ]);

  const cwd = join(scratch(), 'a: b');
  mkdirSync(cwd);
  execFileSync('tar', ['-xf', join(project.buildDir, 'distributions/tool.tar')], { cwd });
  const start = (env: Record<string, string>) => runScript('sh', join(cwd, 'tool/bin/tool'), { args: ['a b'], env });
  expect(start({ PATH: dirname(process.execPath), TOOL_OPTS: '--no-warnings', CODE: '3' })).toMatchObject({
    status: 3,
    stdout: `${printed(join(cwd, 'tool'))}\n`,
  });
  expect(start({ PATH: cwd })).toMatchObject({ status: 1, stderr: expect.stringContaining('Node.js was not found') });
});

test('a bundled node is used, by each launcher, with an entry file that a task writes', async (context) => {
  need(context, 'sh');
  const { project, app, home } = nodeProject({ 'index.js': 'console.log(process.execPath)' });
  const bundle = project.tasks.register(
    'bundle',
    (task) =>
      void task.doLast(({ fs }) => fs.writeFile('out/admin.js', 'console.log("admin")')).outputs.file('out/admin.js'),
  );
  app.bundledRuntime = process.execPath;
  app.launchers.push({ applicationName: 'admin', entryFile: bundle });
  await project.run(['installDist']);
  expect(
    ['tool', 'admin'].map((name) => runScript('sh', join(home, 'bin', name), { env: { PATH: '/nowhere' } }).stdout),
  ).toEqual([`${home}/runtime/bin/node\n`, 'admin\n']);
});

test('the entry file may be one of the files that a task writes', async () => {
  const { project, app, home } = nodeProject({});
  app.entryFile = 'out/cli.js';
  app.files.from(
    project.tasks.register(
      'tsc',
      (task) => void task.doLast(({ fs }) => fs.writeFile('out/cli.js', 'compiled')).outputs.dir('out'),
    ),
  );
  await project.run(['installDist']);
  expect(readFiles(join(home, 'lib'))).toEqual({ 'out/cli.js': 'compiled' });
});

test('what a package bundles ships with it', async () => {
  const { project, home } = nodeProject({
    ...pack('.', 'app', { dependencies: ['a'] }),
    'node_modules/a/package.json': '{ "bundleDependencies": ["b"] }',
    ...pack('node_modules/a/node_modules/b', 'b'),
  });
  await project.run(['installDist']);
  expect(packagesIn(home)).toEqual(['a/b', 'a']);
});

test('an entry file in another package than packageDir gets a warning', async () => {
  const { project, app } = nodeProject({
    ...pack('.', 'build'),
    ...pack('app', 'app', { dependencies: ['a'] }),
    ...pack('app/node_modules/a', 'a'),
  });
  const warnings = async () => (await project.run(['installDist'])).resultOf('installDist')?.warnings;
  app.entryFile = 'app/index.js';
  expect(await warnings()).toEqual([
    expect.stringContaining("'app/package.json', whose dependencies, such as 'a', do not ship"),
  ]);
  app.packageDir = 'app';
  expect(await warnings()).toEqual([]);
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

test.for<[string, string, ((app: NodeApplicationDistributionSpec) => unknown) | undefined, string]>([
  ['no entry file', '{}', (app) => (app.entryFile = undefined), 'entryFile must be'],
  ['a missing entry file', '{}', (app) => (app.entryFile = 'gone.js'), "entryFile names 'gone.js'"],
  ['a missing folder', '{}', (app) => app.files.from('gone'), "files names 'gone'"],
  [
    'an entry file outside the package',
    '{}',
    (app) => (app.packageDir = 'sub'),
    "entryFile must be within packageDir ('sub'), but is 'index.js'",
  ],
  [
    'a dependency that is not installed',
    '{"dependencies":{"no-such-package":"1"}}',
    undefined,
    "'package.json' depends on 'no-such-package'",
  ],
  ['a dependency that is a path', '{"dependencies":{"../x":"1"}}', undefined, "'../x', which is no package name"],
  ['a broken package.json', '{,}', undefined, "Cannot read 'package.json'"],
])('%s is refused', async ([, manifest, spoil, message]) => {
  const { project, app } = nodeProject({ 'index.js': '', 'package.json': manifest });
  spoil?.(app);
  await expect(project.run(['installDist'])).rejects.toThrow(message);
});

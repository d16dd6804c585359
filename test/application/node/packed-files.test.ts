// A linked package ships what the real npm would pack.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { need } from '../../support/programs.js';
import { readFiles, scratch } from '../../support/scratch.js';
import { nodeProject, pack, warningsOf } from './support.js';

const PATHS = `
  index.js cli.js README.md readme.txt~ LICENSE COPYING.txt CHANGELOG.md .env .npmrc .DS_Store a.orig package-lock.json
  yarn.lock npm-shrinkwrap.json Data.JSON dist/index.js dist/index.js.map dist/a.test.js dist/a.spec.js dist/data.json
  dist/.npmrc dist/.DS_Store dist/README.md dist/deep/b.js dist/deep/b.d.ts dist/test/c.js dist/node_modules/x/index.js
  src/index.ts src/dist/d.js test/e.js bin/run.js bin/more/other.js build/config.gypi build/f.js .git/HEAD .hidden/g.js
  node_modules/dev/index.js`
  .trim()
  .split(/\s+/);

const PATTERNS = `
  dist dist/ /dist ./dist ./dist/ dist/* dist/** dist/**/* dist/*.js dist/**/*.js dist/**/*.{js,d.ts} {dist,src} *.js
  **/*.js **/*.json *.json *.map **/*.{test,spec}.js dist/**/*.+(test|spec).js dist/[a-c]* dist/deep dist/deep/b.js
  test/ **/test **/test/** dist/test index.js dist/index.js dist/data.json .env .npmrc dist/.npmrc README.md
  package-lock.json node_modules build src/** * ** . DIST gone deep b.js .* .hidden bin *.md test package.json`
  .trim()
  .split(/\s+/);

const line = fc.tuple(fc.constantFrom('', '', '!'), fc.constantFrom(...PATTERNS)).map((parts) => parts.join(''));
const lines = fc.array(line, { maxLength: 5 });
const packages = fc.record(
  {
    files: lines,
    main: fc.constantFrom('index.js', 'dist/index.js', 'dist/deep/b.js'),
    bin: fc.constantFrom('./cli.js', { a: 'bin/run.js', b: './dist/deep/b.js' }),
    directories: fc.constant({ bin: 'bin' }),
    '.npmignore': lines,
    'dist/.npmignore': lines,
  },
  { requiredKeys: [] },
);

function packedByNpm(cwd: string, ...args: string[]): string[][] {
  const env = { PATH: process.env.PATH, HOME: scratch(), npm_config_update_notifier: 'false' };
  const options = ['--dry-run', '--json', '--offline', '--ignore-scripts', '--silent'];
  const json = execFileSync('npm', ['pack', ...options, ...args], { cwd, env, encoding: 'utf8', maxBuffer: 2 ** 26 });
  return JSON.parse(json).map(({ files }) => files.map(({ path }) => path).sort());
}

const shipped = (home: string, name: string) => Object.keys(readFiles(join(home, 'lib/node_modules', name))).sort();

test('with random manifests and ignore files, the same files ship', async (context) => {
  need(context, 'npm');
  const numRuns = Number(process.env.SLIPWAY_RUNS ?? 80);
  const samples = fc.sample(packages, { seed: Number(process.env.SLIPWAY_SEED ?? 20261224), numRuns });
  const names = samples.map((_, index) => `p${index}`);
  const files = pack('app', 'app', { dependencies: names });
  for (const [index, { '.npmignore': top, 'dist/.npmignore': nested, ...manifest }] of samples.entries()) {
    const name = names[index];
    for (const path of PATHS) files[`${name}/${path}`] = path.endsWith('.json') ? '{}' : '';
    files[`${name}/package.json`] = JSON.stringify({ name, version: '1.0.0', ...manifest });
    if (top) files[`${name}/.npmignore`] = top.join('\n');
    if (nested) files[`${name}/dist/.npmignore`] = nested.join('\r\n');
  }
  const links = Object.fromEntries(names.map((name) => [`app/node_modules/${name}`, name]));
  const { project, dir, home } = nodeProject(files, links, 'app');
  await project.run(['installDist']);

  const byNpm = packedByNpm(dir, ...names.map((name) => `../${name}`));
  for (const [index, name] of names.entries()) {
    expect.soft(shipped(home, name), JSON.stringify(samples[index])).toEqual(byNpm[index]);
  }
}, 600_000);

function linked(manifest: object, files: Record<string, string | Buffer>, links: Record<string, string> = {}) {
  const inPackage = Object.entries(files).map(([path, content]) => [`packages/lib/${path}`, content]);
  return nodeProject(
    {
      ...pack('app', 'app', { dependencies: ['lib'] }),
      'packages/lib/package.json': JSON.stringify({ name: 'lib', version: '1.0.0', ...manifest }),
      ...Object.fromEntries(inPackage),
    },
    { 'node_modules/lib': 'packages/lib', ...links },
    'app',
  );
}

test("the ignore file of a workspace's root holds for its members", async (context) => {
  need(context, 'npm');
  const { project, dir, home } = linked(
    {},
    {
      'index.js': '',
      'a.key': '',
      '../../.npmignore': '*.key',
      '../../package.json': '{"workspaces":["./packages/*/"]}',
    },
  );
  await project.run(['installDist']);
  expect(shipped(home, 'lib')).toEqual(['index.js', 'package.json']);
  expect(packedByNpm(join(dir, '..'), '--workspace=lib')).toEqual([['index.js', 'package.json']]);
});

test('.gitignore drops nothing, so a .env that is not named gets a warning', async () => {
  const files = { 'dist/a.js': '', '.gitignore': 'dist\n.env*', '.env.local': '', '.env.example': '' };
  const all = linked({}, files);
  expect(await warningsOf(all.project)).toEqual([
    expect.stringMatching(/lib\/\.env\.local' ships, and may hold secrets/),
  ]);
  expect(shipped(all.home, 'lib')).toEqual(['.env.example', '.env.local', 'dist/a.js', 'package.json']);
  expect(await warningsOf(linked({ files: ['dist', './.env.local'] }, files).project)).toEqual([]);
});

test.for([
  ['a byte order mark', Buffer.from('\uFEFF.env\r\n')],
  ['UTF-16', Buffer.from('\uFEFF.env\r\n', 'utf16le')],
  ['Latin-1 and lone CRs', Buffer.from('# café\r.env\r', 'latin1')],
] as const)('an .npmignore with %s is heeded', async ([, content]) => {
  const { project, home } = linked({}, { '.npmignore': content, '.env': '' });
  await project.run(['installDist']);
  expect(shipped(home, 'lib')).toEqual(['package.json']);
});

test('links do not ship, and one that leads somewhere gets a warning', async () => {
  const links = { 'packages/lib/live.js': 'packages/lib/index.js', 'packages/lib/dead.js': 'gone' };
  const { project, home } = linked({}, { 'index.js': '' }, links);
  expect(await warningsOf(project)).toEqual([expect.stringContaining("live.js' does not ship")]);
  expect(shipped(home, 'lib')).toEqual(['index.js', 'package.json']);
});

test.for<[object, string | undefined]>([
  [{ main: 'dist/index.js' }, "'dist/index.js', which does not ship"],
  [{ exports: { '.': './lib/a.js', './b': { import: './dist/b.js' } } }, "'./dist/b.js', which does not ship"],
  [{ exports: { './*': './dist/*.js' } }, "'./dist/*.js'"],
  [{ exports: './lib/a.js', files: ['src'] }, "'./lib/a.js'"],
  [{ exports: './src/a.ts' }, 'which Node does not load from node_modules'],
  [{ bin: { a: 'dist/cli.js' } }, "'dist/cli.js'"],
  [{ main: './lib/a' }, undefined],
  [{ main: 'lib/', exports: { types: './gone.d.ts', source: './gone.ts', require: './lib/a.js' } }, undefined],
  [{ exports: { './*': './lib/*.js', './private': null } }, undefined],
])('a package with %j is judged for being built', async ([manifest, warning]) => {
  const { project } = linked(manifest, { 'src/a.ts': '', 'lib/a.js': '' });
  expect(await warningsOf(project)).toEqual(warning ? [expect.stringContaining(warning)] : []);
});

import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Exec, nodeApplicationPlugin, NodeApplicationDistributionSpec, Project, Sync, Zip } from 'slipway';
import { expect, test } from 'vitest';
import { need } from '../../support/programs.js';
import { readFiles, scratch, writeFiles } from '../../support/scratch.js';
import { nodeProject, pack, start, warningsOf } from './support.js';

const pathsIn = (dir: string) => Object.keys(readFiles(dir));

test.for(['build', '.', 'package.json'])(
  'from %s, code in build/ ships, and no output of packaging',
  async (source) => {
    const code = ['build/install/steps/a.js', 'build/main.js', 'build/scripts/migrate.js', 'build/tmp/b.js'];
    const dir = scratch({ 'package.json': '{}', ...Object.fromEntries(code.map((path) => [path, ''])) });
    async function release(name: string, version: string, tasks: string[]) {
      const project = new Project({ name, version, dir });
      const app = Object.assign(project.apply(nodeApplicationPlugin), { entryFile: 'build/main.js', baseName: 'tool' });
      if (source === 'package.json') app.fromPackageJson();
      else app.files.from(source);
      if (name === 'old') app.baseName = 'old';
      project.tasks
        .named('distZip', Zip)
        .configure((zip) => Object.assign(zip, { destinationDir: 'build', checksum: true }));
      return project.run(tasks);
    }
    await release('old', '0', ['installDist', 'distTar']);
    await release('tool', '1', ['assemble']);
    await release('tool', '2', ['assemble', 'installDist']);
    const again = await release('tool', '2', ['installDist']);

    const lib = join(dir, 'build/install/tool/lib');
    expect(pathsIn(lib)).toEqual([...code, 'package.json']);
    expect(readdirSync(join(lib, 'build'))).toEqual(['install', 'main.js', 'scripts', 'tmp']);
    expect(again.outcomeOf('installDist')).toBe('UP-TO-DATE');
  },
);

const TOOL = {
  'cli/package.json': '{ "type": "module" }',
  'cli/run.js': "import { word } from '../word.mjs'; import helper from 'helper'; console.log(word, helper.id);",
  'word.mjs': "export const word = 'ahoy';",
  'package.json': '{ "bin": { "it": "cli/run.js" }, "dependencies": { "helper": "*" } }',
};
const STORE = 'node_modules/.pnpm/it/node_modules';

test.for([
  ['dependencies', 'node_modules/it/cli/run.js', {}],
  ['dependencies', 'node_modules/.bin/it', { 'node_modules/.bin/it': `${STORE}/it/cli/run.js` }],
  ['dependencies', 'start.js', { 'start.js': 'node_modules/it/cli/run.js' }],
  ['dependencies', 'node_modules/.bin/it', undefined],
  ['devDependencies', 'node_modules/it/cli/run.js', {}],
] as const)('an entry file in %s starts from there, given as %s', async ([group, entryFile, links], context) => {
  need(context, 'sh');
  const { project, app, home } = nodeProject(
    {
      ...pack('.', 'app', { [group]: ['it'] }),
      ...Object.fromEntries(Object.entries(TOOL).map(([path, text]) => [`${STORE}/it/${path}`, text])),
      ...pack(`${STORE}/helper`, 'helper'),
      ...(links ? {} : { 'node_modules/.bin/it': '#!/bin/sh\nbasedir=x' }),
    },
    { 'node_modules/it': `${STORE}/it`, ...links },
  );
  app.entryFile = entryFile;
  expect(await warningsOf(project)).toEqual([]);
  expect(start(home)).toBe('ahoy helper');
});

test('a link to a file of the program starts that file, and each folder keeps its module type', async (context) => {
  need(context, 'sh');
  const { project, app, home } = nodeProject(
    {
      'package.json': '{ "type": "module" }',
      'dist/package.json': '{ "type": "commonjs" }',
      'dist/cli/main.js': "import('../esm/word.js').then(({ word }) => console.log(word, typeof require));",
      'dist/esm/package.json': '{ "type": "module" }',
      'dist/esm/word.js': "export const word = 'ahoy';",
    },
    { 'index.js': 'dist/cli/main.js' },
  );
  app.files.from(project.files('dist').matching({ include: ['esm/*.js'] }));
  await project.run(['installDist']);
  expect(start(home)).toBe('ahoy function');
  expect(existsSync(join(home, 'lib/dist/esm/package.json'))).toBe(true);
});

test('a packageDir with no package.json keeps the type from above', async () => {
  const { project, app, home } = nodeProject({ 'package.json': '{ "type": "module" }', 'dist/main.js': '' });
  Object.assign(app, { packageDir: 'dist', entryFile: 'dist/main.js' });
  await project.run(['installDist']);
  expect(JSON.parse(readFiles(home)['lib/package.json']!)).toEqual({ type: 'module' });
});

test.for([
  ['#!/usr/bin/env bash\necho', {}, 'is a shell script'],
  [undefined, { 'app/index.js': 'elsewhere.js' }, 'is a link that leaves packageDir'],
] as const)('an entry file that may not start gets a warning (%#)', async ([text, links, warning]) => {
  const { project } = nodeProject({ 'elsewhere.js': '', ...(text && { 'app/index.js': text }) }, links, 'app');
  expect(await warningsOf(project)).toEqual([expect.stringContaining(warning)]);
});

test('links that lead nowhere or to themselves in an installed package are left out', async () => {
  const { project, home } = nodeProject(
    { ...pack('.', 'app', { dependencies: ['a'] }), ...pack('node_modules/a', 'a') },
    {
      'node_modules/a/dead': 'gone',
      'node_modules/a/loop': 'node_modules/a/loop',
      'node_modules/a/b.js': 'node_modules/a/index.js',
    },
  );
  await project.run(['installDist']);
  expect(readdirSync(join(home, 'lib/node_modules/a'))).toEqual(['b.js', 'index.js', 'package.json']);
});

test('code in a node_modules that is left out gets a warning, whose advice works', async () => {
  const { project, app, home } = nodeProject({
    ...pack('.', 'app', { dependencies: ['@prisma/client'] }),
    ...pack('node_modules/@prisma/client', 'client'),
    ...pack('node_modules/.prisma/client', 'generated'),
    ...pack('node_modules/.vite/deps', 'cache'),
    ...pack('dist/node_modules/kept', 'kept'),
    'dist/a.js': '',
  });
  app.files.from('dist');
  expect(await warningsOf(project)).toEqual([
    expect.stringContaining("contents.from('node_modules/.prisma', (spec) => spec.into('lib/node_modules/.prisma'))"),
    expect.stringContaining("'dist/node_modules' does not ship"),
  ]);
  app.contents.from('node_modules/.prisma', (spec) => spec.into('lib/node_modules/.prisma'));
  app.files.from('dist/node_modules');
  expect(await warningsOf(project)).toEqual([]);
  expect(pathsIn(home)).toContain('lib/dist/node_modules/kept/index.js');
});

test('a secret in a chosen folder gets a warning, unless it is named', async () => {
  const { project, app } = nodeProject({ 'index.js': '', '.env': '', 'conf/.npmrc': '', 'conf/.env.production': '' });
  app.files.from('.', '.env', project.files('conf').matching({ include: ['**/.env.production'] }));
  expect(await warningsOf(project)).toEqual([expect.stringContaining("'conf/.npmrc' ships")]);
});

function fromManifest(manifest: object) {
  const dir = scratch({
    'package.json': JSON.stringify({ name: '@acme/shop', files: ['src'], ...manifest }),
    'bin/admin.js': "console.log('admin', ...process.argv.slice(2));",
    'bin/shop.js': "console.log(require('../src/word.js'));",
    'src/word.js': "module.exports = 'ahoy';",
    'test/a.js': '',
  });
  const project = new Project({ name: 'build-script', version: '1', dir });
  const app = project.apply(nodeApplicationPlugin).fromPackageJson();
  return { dir, project, app, home: join(dir, 'build/install/shop') };
}

test('fromPackageJson gives the name, the launchers and the files', async (context) => {
  need(context, 'sh');
  const { project, app, dir, home } = fromManifest({ bin: { 'shop-admin': './bin/admin.js', shop: 'bin/shop.js' } });
  app.startScripts.platforms = ['unix'];
  app.launchers.push({ applicationName: 'shop-admin', defaultArgs: ['--safe'] });
  const lines: string[] = [];
  project.tasks.get('run', Exec).onOutput = (line) => lines.push(line);
  await project.run(['run', 'distZip']);

  expect(pathsIn(home)).toEqual([
    'bin/shop',
    'bin/shop-admin',
    'lib/bin/admin.js',
    'lib/bin/shop.js',
    'lib/package.json',
    'lib/src/word.js',
  ]);
  expect([...lines, start(home, ['x'], 'shop-admin')]).toEqual(['ahoy', 'admin --safe x']);
  expect(readdirSync(join(dir, 'build/distributions'))).toEqual(['shop-1.zip']);
});

test("each run reads the package.json again, and the user's name counts first", async () => {
  const { project, app, dir } = fromManifest({ bin: 'bin/shop.js' });
  const install = project.tasks.get('installDist', Sync);
  await project.run([install]);
  writeFiles(dir, { 'package.json': JSON.stringify({ name: 'store', directories: { bin: 'bin' } }) });
  await project.run([install]);
  expect(readdirSync(join(dir, 'build/install/store/bin'))).toEqual([
    'admin.js',
    'admin.js.bat',
    'shop.js',
    'shop.js.bat',
  ]);
  app.applicationName = 'mine';
  await project.run([install]);
  expect(install.destinationDir).toBe(join(dir, 'build/install/mine'));
});

test('fromPackageJson needs no project', async () => {
  const { dir } = fromManifest({ bin: 'bin/shop.js' });
  const entries = await new NodeApplicationDistributionSpec().fromPackageJson().entries({ dir });
  expect(entries.map(({ path }) => path)).toContain('bin/shop.bat');
});

test.for<[object, object, string]>([
  [{}, {}, 'the package.json has no "bin"'],
  [{ bin: 'dist/cli.js' }, {}, "The command 'shop' in package.json names 'dist/cli.js', which does not exist"],
  [{}, { packageDir: 'src' }, "fromPackageJson() needs 'src/package.json'"],
])('fromPackageJson refuses %j with %j', async ([manifest, settings, message]) => {
  const { project, app } = fromManifest(manifest);
  Object.assign(app, settings);
  await expect(project.run(['installDist'])).rejects.toThrow(message);
});

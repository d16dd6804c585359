import { execFileSync } from 'node:child_process';
import { lstatSync, readlinkSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { need } from '../../support/programs.js';
import { scratch } from '../../support/scratch.js';
import { nodeProject, warningsOf } from '../node/support.js';
import { demoProject } from '../support.js';

test('a bundled runtime ships without its dangling links, and must hold the program', async (context) => {
  need(context, 'sh');
  const { project, app, start, JAVA_HOME, home } = demoProject();
  symlinkSync('nowhere', join(JAVA_HOME, 'src.zip'));
  app.bundledRuntime = JAVA_HOME;
  await project.run(['installDist']);
  expect(start().program).toBe(join(home, 'runtime/bin/java'));
  app.bundledRuntime = 'libs';
  await expect(project.run(['installDist'])).rejects.toThrow(
    "bundledRuntime must be one folder that holds bin/java or bin/java.exe, but is 'libs'",
  );
});

test('links within a runtime stay links in both archives, and those that leave it become copies', async (context) => {
  need(context, 'unzip', 'tar');
  const { project, app, dir } = nodeProject(
    { 'index.js': '', 'node/bin/node': '', 'node/lib/npm/cli.js': '', 'etc/certs/a.pem': '' },
    { 'node/bin/npm': 'node/lib/npm/cli.js', 'node/lib64': 'node/lib', 'node/certs': 'etc/certs', 'node/up': '.' },
  );
  symlinkSync(join(dir, 'node/lib/npm/cli.js'), join(dir, 'node/bin/npx'));
  app.bundledRuntime = 'node';
  await project.run(['assemble']);
  for (const [tool, flag, archive] of [
    ['unzip', '-q', 'tool.zip'],
    ['tar', '-xf', 'tool.tar'],
  ]) {
    const cwd = scratch();
    execFileSync(tool, [flag, join(project.buildDir, 'distributions', archive)], { cwd });
    const at = (path: string) => join(cwd, 'tool/runtime', path);
    expect(['bin/npm', 'bin/npx', 'lib64'].map((path) => readlinkSync(at(path)))).toEqual([
      '../lib/npm/cli.js',
      '../lib/npm/cli.js',
      'lib',
    ]);
    expect([lstatSync(at('certs')).isDirectory(), lstatSync(at('certs/a.pem')).isFile()]).toEqual([true, true]);
  }
});

const STUB = '\x7fELF\0libnode.so.127\0';

test.for<[string, Record<string, string>, string[], string | undefined]>([
  [
    'a/bin/node',
    { 'a/bin/node': STUB, 'a/lib/libnode.so.127': '' },
    ['unix'],
    'without the shared library libnode.so.127',
  ],
  ['a', { 'a/bin/node': '@rpath/libnode.127.dylib\0' }, ['unix'], 'without the shared library libnode.127.dylib'],
  ['a', { 'a/bin/node': STUB, 'a/lib/libnode.so.127': '' }, ['unix'], undefined],
  [
    'a',
    { 'a/bin/node': '' },
    ['unix', 'windows'],
    "has no node.exe. Leave it out with startScripts.platforms = ['unix']",
  ],
  ['node.exe', { 'node.exe': '' }, ['unix', 'windows'], 'The Unix start script cannot work'],
])('the runtime %s is judged (%#)', async ([bundledRuntime, files, platforms, warning]) => {
  const { project, app } = nodeProject({ 'index.js': '', ...files });
  Object.assign(Object.assign(app, { bundledRuntime }).startScripts, { platforms });
  expect(await warningsOf(project)).toEqual(warning ? [expect.stringContaining(warning)] : []);
});

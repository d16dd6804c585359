import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { appHome, arg, Exec, type NodeApplicationDistributionSpec } from 'slipway';
import { expect, test } from 'vitest';
import { need } from '../../support/programs.js';
import { readFiles, scratch } from '../../support/scratch.js';
import { runScript } from '../../support/shells.js';
import { nodeProject, pack } from './support.js';

test('a program starts with its options, files and arguments, from its archive and through run', async (context) => {
  need(context, 'sh', 'tar');
  const { project, app, home } = nodeProject({
    'package.json': '\uFEFF{ "type": "module" }\r\n',
    'src/cli.js': `
      import { word } from './word.js';
      console.log(JSON.stringify([word, process.execArgv, process.argv.slice(2)]));
      process.exitCode = Number(process.env.CODE ?? 0);`,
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
  const bundle = project.tasks.register('bundle', (task) =>
    task.doLast(({ fs }) => fs.writeFile('out/admin.js', 'console.log("admin")')).outputs.file('out/admin.js'),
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
    project.tasks.register('tsc', (task) =>
      task.doLast(({ fs }) => fs.writeFile('out/cli.js', 'compiled')).outputs.dir('out'),
    ),
  );
  await project.run(['installDist']);
  expect(readFiles(join(home, 'lib'))).toEqual({ 'out/cli.js': 'compiled' });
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

test.for<[string, string, ((app: NodeApplicationDistributionSpec) => unknown) | undefined, string]>([
  ['no entry file', '{}', (app) => Object.assign(app, { entryFile: undefined }), 'entryFile must be'],
  ['a missing entry file', '{}', (app) => Object.assign(app, { entryFile: 'gone.js' }), "entryFile names 'gone.js'"],
  ['a missing folder', '{}', (app) => app.files.from('gone'), "files names 'gone'"],
  [
    'an entry file outside the package',
    '{}',
    (app) => Object.assign(app, { packageDir: 'sub' }),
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

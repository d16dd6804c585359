// Default arguments and variables, and empty options, through a real Node.
import { dirname, join } from 'node:path';
import { appHome, arg, env, Exec } from 'slipway';
import { expect, test } from 'vitest';
import { need } from '../../support/programs.js';
import { runScript, SHELLS } from '../../support/shells.js';
import { nodeProject } from '../node/support.js';

const PATH = dirname(process.execPath);
const REPORT = `
  const { PORT, DATA, HOSTNAME, EMPTY } = process.env;
  console.log(JSON.stringify([process.execArgv, process.argv.slice(2), { PORT, DATA, HOSTNAME, EMPTY }]));`;

function configured() {
  const made = nodeProject({ 'index.js': REPORT });
  Object.assign(made.app, {
    defaultNodeOpts: ['', env('UNSET'), arg`${env('UNSET', env('GONE'))}${env('FLAG')}`],
    defaultArgs: ['serve', '', arg`--port=${env('PORT')}`],
    defaultEnvironment: { PORT: '80', DATA: arg`${appHome}/$x "${env('PORT')}"`, HOSTNAME: 'any', EMPTY: 'unused' },
  });
  const variables = { EMPTY: '', FLAG: '--no-warnings', TOOL_OPTS: `"" ''` };
  const expected = (PORT: string) => [
    ['--no-warnings'],
    ['serve', '', `--port=${PORT}`, '--env-file', 'gone'],
    { PORT, DATA: `${made.home}/$x "${PORT}"`, HOSTNAME: 'any', EMPTY: '' },
  ];
  return { ...made, variables, expected };
}

test.for(SHELLS)('they reach the program under %s', async (shell, context) => {
  need(context, shell);
  const { project, home, variables, expected } = configured();
  await project.run(['installDist']);
  const start = (more = {}) =>
    JSON.parse(
      runScript(shell, join(home, 'bin/tool'), { args: ['--env-file', 'gone'], env: { PATH, ...variables, ...more } })
        .stdout,
    );
  expect(start()).toEqual(expected('80'));
  expect(start({ PORT: '81' })).toEqual(expected('81'));
  expect(start({ HOSTNAME: 'mine' })[2].HOSTNAME).toBe('mine');
});

test('they reach the program through run', async () => {
  const { project, variables, expected } = configured();
  const lines: string[] = [];
  Object.assign(project.tasks.get('run', Exec), {
    args: ['--env-file', 'gone'],
    environment: { ...variables, PORT: '81', DATA: undefined, HOSTNAME: undefined },
    onOutput: (line: string) => lines.push(line),
  });
  await project.run(['run']);
  expect(JSON.parse(lines[0]!)).toEqual(expected('81'));
});

test('they reach the program through a template that does not name them, or it fails', async (context) => {
  need(context, 'sh');
  const { project, app, home, variables, expected } = configured();
  const generator = app.startScripts.unixStartScriptGenerator;
  generator.template = `APP_HOME=${home}\n<%= it.setup %>exec node <%= it.options %> -- <%= it.target %> "$@"`;
  await project.run(['installDist']);
  const { stdout } = runScript('sh', join(home, 'bin/tool'), {
    args: ['--env-file', 'gone'],
    env: { PATH, ...variables },
  });
  expect(JSON.parse(stdout)).toEqual(expected('80'));

  generator.template = 'exec node "$APP_HOME/<%= it.entryFile %>"';
  await expect(project.run(['installDist'])).rejects.toThrow('does not print it.target, but defaultArgs is set');
  app.defaultArgs = [];
  await expect(project.run(['installDist'])).rejects.toThrow('does not print it.defaultEnvironment');
});

test("a launcher's own take the place of the application's", async (context) => {
  need(context, 'sh');
  const { project, app, home } = configured();
  app.launchers.push({ applicationName: 'admin', defaultArgs: ['admin'], defaultEnvironment: { PORT: '9' } });
  await project.run(['installDist']);
  expect(JSON.parse(runScript('sh', join(home, 'bin/admin'), { env: { PATH } }).stdout)).toEqual([
    [],
    ['admin'],
    { PORT: '9' },
  ]);
});

test.for<[object, string]>([
  [{ defaultArgs: 'serve' }, 'defaultArgs must be a list'],
  [{ defaultEnvironment: new Map() }, 'defaultEnvironment must be an object'],
  [{ defaultEnvironment: { 'A;B': '' } }, "but is 'A;B'"],
  [{ defaultEnvironment: { APP_HOME: '' } }, 'do not use themselves'],
  [
    { launchers: [{ applicationName: 'a', defaultEnvironment: { PORT: 80 } }] },
    "PORT in defaultEnvironment of the launcher 'a'",
  ],
])('%j is refused', async ([settings, message]) => {
  const { project, app } = nodeProject({ 'index.js': '' });
  Object.assign(app, settings);
  await expect(project.run(['installDist'])).rejects.toThrow(message);
});

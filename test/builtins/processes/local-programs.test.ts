import { chmodSync, mkdirSync, symlinkSync } from 'node:fs';
import { Exec, nodeAdapters, Project } from 'slipway';
import { expect, test } from 'vitest';
import { diskProject, failureOf, memoryProject, outcomeOf, runTask } from '../../support/file-tasks.js';
import { writeFiles } from '../../support/scratch.js';
import { logOf } from './support.js';

const onUnix = test.skipIf(process.platform === 'win32');
const manifest = (version: string) => JSON.stringify({ name: 'greeter', version });

/** A project with the program `greet`, linked as npm does it. */
function withGreeter(variables = process.env, home = 'node_modules/greeter') {
  const project = diskProject(
    {
      [`${home}/package.json`]: manifest('1.0.0'),
      [`${home}/bin/package.json`]: '{ "type": "commonjs" }',
      [`${home}/bin/cli.js`]: '#!/usr/bin/env node\nconsole.log("hello", ...process.argv.slice(2));\n',
      'packages/a/package.json': '{}',
    },
    { environment: { ...nodeAdapters().environment, variables } },
  );
  chmodSync(project.file(`${home}/bin/cli.js`), 0o755);
  mkdirSync(project.file('node_modules/.bin'), { recursive: true });
  symlinkSync(`../../${home}/bin/cli.js`, project.file('node_modules/.bin/greet'));
  return project;
}

function greet(project: Project, settings: Partial<Exec> = {}) {
  const task = project.tasks.create('run', Exec);
  task.inputs.files();
  task.outputs.none();
  return Object.assign(task, { executable: 'greet', preferLocal: true }, settings);
}

onUnix('a program is found upwards, and starts although the PATH has no node', async () => {
  const project = new Project({ name: 'a', dir: 'packages/a', parent: withGreeter({ PATH: '/nowhere' }) });
  expect(await logOf(project, greet(project, { args: ['a b'] }))).toEqual(['quiet hello a b']);
});

onUnix.for([false, true])('the version is an input, and the PATH is not (shell: %s)', async (shell) => {
  const variables = { ...process.env };
  const project = withGreeter(variables);
  const task = greet(project, { shell, executable: shell ? 'true && greet twice' : 'greet' });
  await runTask(project, task);

  variables.PATH = `/elsewhere:${variables.PATH}`;
  expect(await outcomeOf(project, task)).toBe('UP-TO-DATE');
  writeFiles(project.dir, { 'node_modules/greeter/package.json': `\uFEFF${manifest('1.0.1')}` });
  expect((await runTask(project, task)).reasons).toEqual(["Input property 'installed version' changed."]);
});

onUnix('an edit to the program of a linked package counts without a new version', async () => {
  const project = withGreeter(process.env, 'tools/greeter');
  const task = greet(project);
  await runTask(project, task);
  writeFiles(project.dir, { 'tools/greeter/bin/cli.js': '#!/usr/bin/env node\nconsole.log("ahoy");\n' });
  expect(await logOf(project, task)).toEqual(['quiet ahoy']);
});

test.for([
  ['pnpm', 'linux', 'greet', '#!/bin/sh\nexec "$basedir/node" "$basedir/../greeter/cli.js" "$@"\n'],
  ['npm', 'win32', 'greet.cmd', '@ECHO off\r\n"%_prog%"  "%dp0%\\..\\greeter\\cli.js" %*\r\n'],
  ['pnpm', 'win32', 'greet.cmd', '@"%~dp0\\node.exe"  "%~dp0\\..\\greeter\\cli.js" %*\r\n'],
])('the script that %s writes on %s leads to the version', async ([, platform, name, script]) => {
  const { project, adapters, fs } = await memoryProject({
    'node_modules/.bin/greet': '',
    [`node_modules/.bin/${name}`]: script,
    'node_modules/greeter/cli.js': '',
    'node_modules/greeter/package.json': manifest('1.0.0'),
  });
  Object.assign(adapters.environment, { platform, variables: { Path: 'old' } });
  const file = `/project/node_modules/.bin/${name}`;
  adapters.processes.define(platform === 'win32' ? `"${file}" "a b"` : file, () => undefined);
  const task = greet(project, { args: ['a b'] });

  expect([await outcomeOf(project, task), await outcomeOf(project, task)]).toEqual(['EXECUTED', 'UP-TO-DATE']);
  await fs.writeFile('/project/node_modules/greeter/package.json', manifest('2.0.0'));
  expect(await outcomeOf(project, task)).toBe('EXECUTED');
  if (platform === 'win32') {
    const Path = '/project/node_modules/.bin;/node_modules/.bin;old;/usr/bin';
    expect(adapters.processes.requests[0]).toMatchObject({ shell: true, env: { Path } });
  }
});

onUnix.for([false, true])('a failure names the setting when the program is installed (shell: %s)', async (shell) => {
  const project = withGreeter();
  const task = greet(project, { shell, preferLocal: false });
  expect(await failureOf(project, task)).toContain('in node_modules/.bin, set preferLocal to true.');
  task.executable = 'no-such-program';
  expect(await failureOf(project, task)).not.toContain('preferLocal');
});

onUnix('the PATH serves for what is not installed', async () => {
  const project = withGreeter();
  const task = greet(project, { executable: 'echo', args: ['plain'] });
  expect(await logOf(project, task)).toEqual(['quiet plain']);
  task.executable = 'no-such-program';
  expect(await failureOf(project, task)).toContain('it is not in node_modules/.bin, and not on the PATH');
});

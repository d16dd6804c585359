// Every case of the fixture, on each of its platforms and shells. The ways of reshaping a batch file are here too,
// because they need the same Wine.
import { mkdirSync, readFileSync, renameSync, symlinkSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import {
  appHome,
  applicationPlugin,
  arg,
  env,
  EscapeHandler,
  nodeApplicationPlugin,
  Project,
  type LaunchOption,
} from 'slipway';
import { describe, expect, test } from 'vitest';
import { need } from '../../support/programs.js';
import { scratch } from '../../support/scratch.js';
import { runScript, SHELLS, standInJdk, writeProgram, type Launched } from '../../support/shells.js';
import { useWine, windowsPath } from '../../support/wine.js';
import { demoProject } from '../support.js';

type Piece = string | { appHome: true } | { env: string; fallback: string };

interface Case {
  id: string;
  platforms: ('unix' | 'windows')[];
  app?: {
    applicationName?: string;
    mainClass?: string;
    jars?: string[];
    launchDir?: string;
    libraryDir?: string;
    defaultJvmOpts?: (string | Piece[])[];
  };
  launch?: {
    env?: Record<string, string>;
    args?: string[];
    exitCode?: number;
    bare?: boolean;
    installDir?: string;
    via?: 'symlink' | 'symlink-chain' | 'bare-name' | 'cdpath';
  };
  expect?: { jvmOpts?: string[]; error?: string; keepsEnv?: boolean };
}

const cases = readFileSync(join(import.meta.dirname, '../../fixtures/launchers.jsonl'), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line) as Case);
const startWine = useWine();

function valueOf(piece: Piece): LaunchOption {
  if (typeof piece === 'string') return piece;
  return 'env' in piece ? env(piece.env, piece.fallback) : appHome;
}

function optionOf(option: string | Piece[]): LaunchOption {
  if (typeof option === 'string') return option;
  return arg(Array(option.length + 1).fill(''), ...option.map(valueOf));
}

async function install({ app: given = {}, launch = {}, platforms }: Case) {
  const {
    applicationName = 'demo',
    mainClass = 'demo.Main',
    jars = ['z.jar', 'a.jar'],
    launchDir = 'bin',
    libraryDir = 'lib',
    defaultJvmOpts = [],
  } = given;
  const dir = scratch(Object.fromEntries(jars.map((jar) => [jar, jar])));
  const project = new Project({ name: 'demo', dir });
  const app = Object.assign(project.apply(applicationPlugin), {
    applicationName,
    mainClass,
    defaultJvmOpts: defaultJvmOpts.map(optionOf),
  });
  app.classpath.from(jars).libraryDir = libraryDir;
  Object.assign(app.startScripts, { launchDir, platforms });
  await project.run(['installDist']);
  const home = join(dir, launch.installDir ?? 'moved');
  renameSync(join(dir, 'build/install', applicationName), home);
  return {
    dir,
    home,
    mainClass,
    script: join(launchDir, applicationName),
    jars: jars.map((jar) => join(home, libraryDir, jar)),
  };
}

function verify(
  { launch = {}, expect: expected = {} }: Case,
  result: Launched,
  { home, classpath, mainClass }: Record<'home' | 'classpath' | 'mainClass', string>,
) {
  if (expected.error !== undefined) {
    expect(result).toMatchObject({ args: undefined, stderr: expect.stringContaining(expected.error) });
    expect(result.status).toBeGreaterThan(0);
    return;
  }
  const options = (expected.jvmOpts ?? []).map((option) => option.replace('{home}', () => home));
  expect(result).toMatchObject({
    status: launch.exitCode ?? 0,
    stderr: '',
    args: [...options, '-classpath', classpath, mainClass, ...(launch.args ?? [])],
  });
}

/** How to reach a script: by which path, from which folder, and with which variables. */
function approach(via: NonNullable<Case['launch']>['via'], dir: string, script: string) {
  const link = (path: string, target: string) => {
    mkdirSync(dirname(path), { recursive: true });
    symlinkSync(target, path);
    return path;
  };
  if (via === 'symlink') return { path: link(join(dir, 'links/tool'), script) };
  if (via === 'symlink-chain') {
    link(join(dir, 'one/deep/first'), relative(join(dir, 'one/deep'), script));
    return { path: link(join(dir, 'two/second'), '../one/deep/first') };
  }
  if (via === 'bare-name') return { path: basename(script), cwd: dirname(script) };
  if (via === 'cdpath') {
    mkdirSync(join(dir, 'decoy/bin'), { recursive: true });
    return { path: 'bin/demo', cwd: dirname(dirname(script)), variables: { CDPATH: join(dir, 'decoy') } };
  }
  return { path: script };
}

describe.for(cases)('$id', (given) => {
  const { launch = {} } = given;
  const variables = { EXIT_CODE: String(launch.exitCode ?? 0), ...launch.env };

  test('under each shell', async (context) => {
    need(context, ...SHELLS);
    const { dir, home, mainClass, script, jars } = await install(given);
    const jdk = standInJdk(dir);
    if (given.expect?.keepsEnv) {
      writeProgram(
        join(jdk, 'bin/java'),
        `#!/bin/sh\n/usr/bin/env\nexec ${standInJdk(join(dir, 'inner'))}/bin/java "$@"\n`,
      );
    }
    const { path, cwd = dir, variables: more } = approach(launch.via, dir, join(home, script));
    for (const shell of SHELLS) {
      const result = runScript(shell, path, {
        cwd,
        args: launch.args,
        env: { ...(launch.bare ? { PATH: join(jdk, 'bin') } : { JAVA_HOME: jdk }), ...variables, ...more },
      });
      verify(given, result, { home, classpath: jars.join(':'), mainClass });
      if (given.expect?.keepsEnv) {
        expect(result.stdout.split('\n')).toEqual(
          expect.arrayContaining(Object.entries(variables).map((pair) => pair.join('='))),
        );
      }
    }
  });

  if (!given.platforms.includes('windows')) return;
  test('under Wine', async (context) => {
    const wine = startWine(context);
    const { home, mainClass, script, jars } = await install(given);
    const result = wine.run(home, `${script}.bat`, { args: launch.args, env: variables });
    verify(given, result, { home: windowsPath(home), classpath: jars.map(windowsPath).join(';'), mainClass });
  });
});

describe('a batch file', () => {
  test('runs added lines at their places', async (context) => {
    const wine = startWine(context);
    const { project, app, home } = demoProject();
    app.startScripts.windowsStartScriptGenerator
      .addLines('beforeLaunch', 'set "JAVA_OPTS=-Dlate=%FIRST%"')
      .addLines('afterHome', 'echo %APP_HOME%')
      .addLines('start', 'set FIRST=1');
    await project.run(['installDist']);
    expect(wine.run(home, 'bin/demo.bat')).toMatchObject({
      stdout: `${windowsPath(home)}\r\n`,
      args: expect.arrayContaining(['-Dlate=1']),
    });
  });

  test('expands variables once the % rule is removed, and obeys a swapped handler alone', async (context) => {
    const wine = startWine(context);
    const { project, app, home } = demoProject();
    const generator = app.startScripts.windowsStartScriptGenerator;
    app.defaultJvmOpts = ['-Dport=%PORT%', '-Dhome=%APP_HOME%'];
    generator.escapeHandler.removeReplacement('%');
    await project.run(['installDist']);
    expect(wine.run(home, 'bin/demo.bat', { env: { PORT: '81' } }).args?.slice(0, 2)).toEqual([
      '-Dport=81',
      `-Dhome=${windowsPath(home)}`,
    ]);
    generator.escapeHandler = new EscapeHandler();
    generator.escapeHandler.addReplacement('port', 'harbour');
    await project.run(['installDist']);
    expect(wine.run(home, 'bin/demo.bat', { env: { PORT: '81' } }).args?.[0]).toBe('-Dharbour=81');
  });

  test('can come from a template file with its own delimiters', async (context) => {
    const wine = startWine(context);
    const { project, app, home } = demoProject({
      'start.txt':
        '\uFEFF@echo off\nset FILE=%~f0\nset /p FIRST=<%FILE%\n' +
        '{{= it.setup }}"%JAVA_HOME%\\bin\\java.exe" {{= it.defaultJvmOpts }} {{= it.target }}\n',
    });
    app.defaultJvmOpts = [arg`-Dport=${env('PORT', '80')}`];
    app.startScripts.windowsTemplateFile = 'start.txt';
    app.startScripts.windowsStartScriptGenerator.delimiters = ['{{', '}}'];
    await project.run(['installDist']);
    expect(wine.run(home, 'bin/demo.bat')).toMatchObject({ stderr: '', args: ['-Dport=80', 'demo.Main'] });
  });

  test('names the jar that stands for a long classpath', async (context) => {
    const wine = startWine(context);
    const jars = Array.from({ length: 100 }, (_, index) => `many/${index}.jar`);
    const { project, home } = demoProject(Object.fromEntries(jars.map((jar) => [jar, jar])), (app) =>
      app.classpath.from(jars),
    );
    await project.run(['installDist']);
    expect(wine.run(home, 'bin/demo.bat').args).toEqual([
      '-classpath',
      windowsPath(join(home, 'bin/demo.classpath.jar')),
      'demo.Main',
    ]);
  });

  test('starts a Node program with its bundled node.exe', async (context) => {
    const wine = startWine(context);
    const dir = scratch({ 'src/main.js': '' });
    const project = new Project({ name: 'my-tool', dir });
    Object.assign(project.apply(nodeApplicationPlugin), {
      entryFile: 'src/main.js',
      defaultNodeOpts: ['--title=a & b'],
      bundledRuntime: wine.standIn,
    });
    await project.run(['installDist']);
    const home = join(dir, 'build/install/my-tool');
    expect(
      wine.run(home, 'bin/my-tool.bat', { args: ['x y'], env: { MY_TOOL_OPTS: '--no-warnings', JAVA_OPTS: '-ea' } }),
    ).toMatchObject({
      program: windowsPath(join(home, 'runtime/node.exe')),
      args: ['--title=a & b', '--no-warnings', '--', windowsPath(join(home, 'lib/src/main.js')), 'x y'],
    });
  });
});

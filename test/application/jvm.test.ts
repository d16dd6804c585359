// Real jars, a real JVM, and the tools with which users unpack.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, realpathSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  appHome,
  applicationPlugin,
  arg,
  CopySpec,
  env,
  JavaExec,
  nodeAdapters,
  Project,
  Zip,
  type ApplicationDistributionSpec,
} from 'slipway';
import { expect, test } from 'vitest';
import { locate, need } from '../support/programs.js';
import { scratch } from '../support/scratch.js';
import { runScript } from '../support/shells.js';
import { compile, demoProject, PROBE } from './support.js';

const JUNIT = ['/usr/share/java/junit4.jar', '/usr/share/java/hamcrest.jar'];

function launch(script: string, args: string[] = [], variables = {}) {
  return execFileSync(script, args, { encoding: 'utf8', env: { PATH: process.env.PATH, ...variables } });
}

function probeProject(
  files: Record<string, string | Uint8Array>,
  configure: (app: ApplicationDistributionSpec, project: Project) => void,
) {
  const dir = scratch(files);
  const project = new Project({ name: 'probe', dir });
  configure(project.apply(applicationPlugin), project);
  return { project, dir, home: join(dir, 'build/install/probe'), script: join(dir, 'build/install/probe/bin/probe') };
}

function jarTask(project: Project, name: string, configure: (jar: Zip) => unknown) {
  return project.tasks.register(
    name,
    Zip,
    (jar) => void configure(Object.assign(jar, { archiveFile: `build/libs/${name}.jar` })),
  );
}

async function jarOf(text: string) {
  const chunks = [];
  for await (const chunk of nodeAdapters().archives.zip(await new CopySpec().addFile('found.txt', text).entries(), {
    timestamp: new Date(2000, 0),
    level: 0,
  })) {
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

test.for([
  ['bin', 'lib'],
  ['launch', 'libraries'],
  ['tools/start up', ''],
])('JUnit in %j and %j starts from both archives', async ([launchDir, libraryDir], context) => {
  need(context, 'java', 'unzip', 'tar', ...JUNIT);
  const dir = scratch();
  const project = new Project({ name: 'junit', version: '4', dir });
  const app = project.apply(applicationPlugin);
  app.mainClass = 'org.junit.runner.JUnitCore';
  app.classpath.from(JUNIT).libraryDir = libraryDir!;
  app.startScripts.launchDir = launchDir!;
  await project.run(['assemble']);
  for (const [tool, flag, archive] of [
    ['unzip', '-q', 'junit-4.zip'],
    ['tar', '-xf', 'junit-4.tar'],
  ] as const) {
    const cwd = join(dir, `with ${tool}`);
    mkdirSync(cwd);
    execFileSync(tool, [flag, join(dir, 'build/distributions', archive)], { cwd });
    expect(readdirSync(cwd)).toEqual(['junit-4']);
    expect(launch(join(cwd, 'junit-4', launchDir!, 'junit'))).toMatch(/^JUnit version 4\.\d+.*\bOK \(0 tests\)/s);
  }
});

test('the script and the run task see the same options, classpath and arguments', async (context) => {
  need(context, 'java', 'javac');
  const classes = compile(PROBE);
  const { project, script, home } = probeProject(
    {
      'conf/found.txt': 'configured',
      'conf/secret.key': '',
      'extra/late.jar': await jarOf('late'),
      'first.jar': await jarOf('first'),
    },
    (app) => {
      app.mainClass = 'probe.Main';
      app.defaultJvmOpts = [arg`-Dshown=${appHome}:${env('PORT', '80')}:$x`];
      app.classpath.from('first.jar', classes);
      app.classpath.additionalClasspath
        .from('conf', (spec) => spec.include('**/*.txt').into('configuration'))
        .from('extra', (spec) => spec.into('plugins'));
    },
  );
  const run = project.tasks.get('run', JavaExec);
  const runOutput = async (environment: Record<string, string>) => {
    let output = '';
    Object.assign(run, {
      args: ['a b', 'c'],
      environment: { JAVA_OPTS: undefined, PORT: undefined, ...environment },
      onOutput: (line: string) => (output += `${line}\n`),
    });
    await project.run(['run']);
    expect(launch(script, ['a b', 'c'], environment)).toBe(output);
    return output;
  };
  expect(await runOutput({ PORT: '81' })).toBe(`a b|c ${home}:81:$x null\nfirst\nconfigured\nlate\n`);
  expect(await runOutput({ JAVA_OPTS: '-Dshown=1\r', PROBE_OPTS: String.raw`-ea -Dshown='a "b'"\"c\d"\ e` })).toContain(
    String.raw`a b|c a "b"c\d e null`,
  );
  expect(readdirSync(join(home, 'configuration'))).toEqual(['found.txt']);
});

test('2,000 jars with long names start in order, and every batch line fits', async (context) => {
  need(context, 'java', 'javac');
  const classes = compile(PROBE);
  // Against the order of their names, and with characters that a URL must escape.
  const names = Array.from({ length: 2000 }, (_, index) => `${`${(index * 7) % 2000} +%#é-`.padEnd(76, 'x')}.jar`);
  const files: Record<string, string | Buffer> = { 'conf/found.txt': 'configured' };
  for (const name of names) files[`jars/${name}`] = await jarOf(name.split(' ')[0]!);
  const { project, home, dir } = probeProject(files, (app) => {
    app.mainClass = 'probe.Main';
    app.classpath
      .from(
        classes,
        names.map((name) => `jars/${name}`),
      )
      .additionalClasspath.from('conf', (spec) => spec.into('conf'));
  });
  await project.run(['installDist']);
  const moved = join(dir, 'long home '.padEnd(199 - dir.length, 'h'));
  renameSync(home, moved);
  expect(launch(join(moved, 'bin/probe'), [], { LC_ALL: 'C.UTF-8' }).trim().split('\n').slice(1)).toEqual([
    ...names.map((name) => name.split(' ')[0]),
    'configured',
  ]);
  const lines = readFileSync(join(moved, 'bin/probe.bat'), 'utf8').replaceAll('%APP_HOME%', moved).split('\r\n');
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThan(8191);
});

test('a classpath that only cmd.exe has no room for stays plain on Unix', async (context) => {
  need(context, 'sh');
  const jars = Array.from({ length: 100 }, (_, index) => `many/${index}.jar`);
  const { project, start } = demoProject(Object.fromEntries(jars.map((jar) => [jar, jar])), (app) =>
    app.classpath.from(jars),
  );
  await project.run(['installDist']);
  expect(start().args?.[1]?.split(':')).toHaveLength(102);
});

test('an executable jar starts, with the jars that its manifest names', async (context) => {
  need(context, 'java', 'javac');
  const classes = compile(PROBE);
  const { project, script } = probeProject({ 'other.jar': await jarOf('other') }, (app, project) => {
    app.executableJar = jarTask(project, 'main', (jar) =>
      jar.from(classes).addFile('META-INF/MANIFEST.MF', 'Main-Class: probe.Main\nClass-Path: other.jar\n'),
    );
    app.classpath.from('other.jar');
  });
  await project.run(['run']);
  expect(launch(script, ['x'])).toBe('x null null\nother\n');
});

test('a module starts from the module path, however long, on a bundled runtime', async (context) => {
  need(context, 'java', 'javac');
  const classes = compile({ ...PROBE, 'module-info.java': 'module probe.app {}' });
  const runtime = join(scratch(), 'image');
  execFileSync(join(dirname(realpathSync(locate('javac')!)), 'jlink'), [
    '--add-modules',
    'java.base',
    '--output',
    runtime,
  ]);
  const jar = await jarOf('');
  const fillers = Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`filler${index}x.jar`, jar]));
  const { project, script, home } = probeProject({ ...fillers, 'conf/found.txt': 'configured' }, (app, project) => {
    Object.assign(app, { mainModule: 'probe.app', mainClass: 'probe.Main', bundledRuntime: runtime });
    app.classpath
      .from(
        jarTask(project, 'main', (jar) => jar.from(classes)),
        Object.keys(fillers),
      )
      .additionalClasspath.from('conf', (spec) => spec.into('conf'));
  });
  await project.run(['run']);
  expect(runScript('sh', script, { args: ['x'], env: { PATH: '/nowhere', JAVA_HOME: '/nowhere' } }).stdout).toBe(
    'x null probe.app\nconfigured\n',
  );
  expect(readFileSync(join(home, 'bin/probe.bat'), 'utf8')).toContain(
    '--module-path "%APP_HOME%\\lib" -classpath "%APP_HOME%\\conf" "--module" "probe.app/probe.Main"',
  );
});

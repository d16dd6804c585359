import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { appHome, applicationPlugin, arg, env, JavaExec, Project, Zip } from 'slipway';
import { expect, test } from 'vitest';
import { locate, need } from '../../support/programs.js';
import { scratch } from '../../support/scratch.js';
import { runScript } from '../../support/shells.js';
import { compile, PROBE } from '../support.js';
import { jarOf, launch, probeProject } from './support.js';

const JUNIT = ['/usr/share/java/junit4.jar', '/usr/share/java/hamcrest.jar'];

function jarTask(project: Project, name: string, configure: (jar: Zip) => unknown) {
  return project.tasks.register(name, Zip, (jar) =>
    configure(Object.assign(jar, { archiveFile: `build/libs/${name}.jar` })),
  );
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
      onOutput: (line: string) => {
        output += `${line}\n`;
      },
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
  const jar = await jarOf('plain');
  const fillers = Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`filler_2.13-${index}.jar`, jar]));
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
    `x null probe.app\n${'plain\n'.repeat(40)}configured\n`,
  );
  expect(readFileSync(join(home, 'bin/probe.bat'), 'utf8')).toContain(
    '--module-path "%APP_HOME%\\lib" -classpath "%APP_HOME%\\bin\\probe.classpath.jar" "--module"',
  );
  // The batch file's module path holds no jar that would stop the JVM.
  const asBatchFile = ['-p', 'lib', '-cp', 'bin/probe.classpath.jar', '-m', 'probe.app/probe.Main'];
  expect(execFileSync('java', asBatchFile, { cwd: home, encoding: 'utf8' })).toMatch(/plain\nconfigured\n$/);
});

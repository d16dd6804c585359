// What Java loads: an operator's entries, modules and plain jars, and what an executable jar names.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { JavaExec, Sync } from 'slipway';
import { expect, test } from 'vitest';
import { need } from '../../support/programs.js';
import { scratch, writeFiles } from '../../support/scratch.js';
import { warningsOf } from '../node/support.js';
import { compile, demoProject, PROBE } from '../support.js';
import { jarOf, launch, probeProject } from './support.js';

test.for([1, 600])("an operator's entries stand around %d jars, in the script and in run", async (count, context) => {
  need(context, 'java', 'javac');
  const jars = Array.from({ length: count }, (_, index) => `${index}.jar`);
  const shipped = await jarOf('shipped');
  const { project, script, home } = probeProject(Object.fromEntries(jars.map((jar) => [jar, shipped])), (app) => {
    Object.assign(app, { mainClass: 'probe.Main', defaultArgs: ['default'] });
    Object.assign(app.classpath.from(compile(PROBE), jars), {
      leadingEntries: ['conf/', 'patches/*'],
      trailingEntries: ['plugins/*', 'last.jar'],
    });
  });
  project.tasks.get('installDist', Sync).preserve('conf/', 'plugins/', 'last.jar');
  await project.run(['installDist']);
  writeFiles(home, {
    'conf/found.txt': 'conf',
    'plugins/a.jar': await jarOf('plugin'),
    'last.jar': await jarOf('last'),
  });

  const expected = ['default null null', 'conf', ...jars.map(() => 'shipped'), 'plugin', 'last'];
  expect(launch(script).trim().split('\n')).toEqual(expected);
  const lines: string[] = [];
  project.tasks.get('run', JavaExec).onOutput = (line) => lines.push(line);
  await project.run(['run']);
  expect(lines).toEqual(expected);
  expect(readFileSync(`${script}.bat`, 'utf8')).toContain('-classpath "%APP_HOME%\\conf;%APP_HOME%\\patches\\*;');
});

test.for<[unknown, string]>([
  ['conf', 'must be a list'],
  [['/etc/shop'], 'a relative path'],
  [['plugins/*.jar'], "such as 'plugins/*'"],
])('the entries %j are refused', async ([leadingEntries, message]) => {
  const { project } = demoProject({}, (app) => Object.assign(app.classpath, { leadingEntries }));
  await expect(project.run(['installDist'])).rejects.toThrow(message);
});

test('a jar is on the module path only if it is a module, or one asks for it', async (context) => {
  need(context, 'javac', 'jar');
  const dir = scratch({
    'manifest.txt': 'Automatic-Module-Name: named\n',
    'app/module-info.java': 'module app { requires old.lib; }',
  });
  const plain = await jarOf('');
  writeFiles(dir, { 'old-lib-1.0.jar': plain, 'added.jar': plain, 'helper_2.13.jar': plain });
  execFileSync('jar', ['cfm', 'auto.jar', 'manifest.txt'], { cwd: dir });
  execFileSync('javac', ['-p', 'old-lib-1.0.jar', '-d', 'classes', 'app/module-info.java'], { cwd: dir });

  const { project, script } = probeProject({}, (app) => {
    Object.assign(app, { mainModule: 'app', defaultJvmOpts: ['--add-modules', 'java.sql,added'] });
    const names = ['classes', 'helper_2.13.jar', 'old-lib-1.0.jar', 'auto.jar', 'added.jar'];
    app.classpath.from(names.map((name) => join(dir, name)));
  });
  await project.run(['installDist']);
  expect(readFileSync(script, 'utf8').replaceAll('$APP_HOME/lib/', '')).toContain(
    'slipway_modules="classes:old-lib-1.0.jar:auto.jar:added.jar"\n  slipway_classpath="helper_2.13.jar"',
  );
});

const MAIN = 'Main-Class: a.Main\n';

test.for<[string, string[]]>([
  [`${MAIN}Class-Path: a%20b.jar ../conf/ .\n`, []],
  [
    `${MAIN}Class-Path: lib/a%20b.jar\n`,
    ["leads to 'lib/lib/a b.jar', where nothing ships", "will not load 'lib/a b.jar', 'lib/c.jar'"],
  ],
  [`${MAIN}Class-Path: a%20b.jar /usr/share/java/d.jar\n`, ["leads to '/usr/share/java/d.jar'"]],
  ['Class-Path: a%20b.jar\n', ['has no Main-Class']],
])('the manifest %j is held against what ships', async ([manifest, warnings]) => {
  const withManifest = (text: string) => jarOf(text, 'META-INF/MANIFEST.MF');
  const files = {
    'main.jar': await withManifest(manifest),
    'a b.jar': await withManifest('Class-Path: c.jar optional.jar\n'),
    'c.jar': await jarOf(''),
    'src/dist/conf/a': '',
  };
  const { project } = probeProject(files, (app) => {
    app.executableJar = 'main.jar';
    app.classpath.from('a b.jar', 'c.jar');
  });
  expect(await warningsOf(project)).toEqual(warnings.map((text) => expect.stringContaining(text)));
});

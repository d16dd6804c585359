import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { applicationPlugin, Project } from 'slipway';
import { javaPlugin } from 'slipway/java';
import { expect, test } from 'vitest';
import { entriesOf, javaClass, output, printing, tasksThat } from '../../support/java.js';
import { deps, javaProject, module, repository } from '../../support/maven.js';
import { need } from '../../support/programs.js';
import { scratch, writeFiles } from '../../support/scratch.js';

test('the tasks are wired as in Gradle', () => {
  const { project } = javaProject();
  const planned = project.plan(['build']).tasks.map((task) => task.name);
  expect(planned).toEqual([
    'compileJava',
    'processResources',
    'classes',
    'jar',
    'assemble',
    'compileTestJava',
    'processTestResources',
    'testClasses',
    'test',
    'check',
    'build',
  ]);
});

test('a project without sources builds a jar that holds a manifest', async (context) => {
  need(context, 'javac', 'unzip');
  const { project, dir } = javaProject();
  expect(tasksThat('NO-SOURCE', await project.run(['build']))).toEqual([
    ':compileJava',
    ':processResources',
    ':compileTestJava',
    ':processTestResources',
    ':test',
  ]);
  expect(entriesOf(join(dir, 'build/libs/app-1.0.jar'))).toEqual(['META-INF/', 'META-INF/MANIFEST.MF']);
});

test.for([[[javaPlugin, applicationPlugin]], [[applicationPlugin, javaPlugin]]])(
  'the jar and its runtime classpath land in the distribution, in either order of plugins',
  async ([plugins]) => {
    const project = new Project({ name: 'app', version: '2', dir: scratch() });
    for (const plugin of plugins!) project.apply<unknown>(plugin);
    project.apply(applicationPlugin).mainClass = 'demo.Main';
    const java = project.apply(javaPlugin);
    java.repositories.maven(repository(module('g:a:1', deps('h:a:1')), module('h:a:1'), module('g:b:1')));
    java.dependencies.runtimeOnly('g:a:1').compileOnly('g:b:1');
    await project.run(['installDist']);
    expect(readdirSync(project.file('build/install/app/lib')).sort()).toEqual([
      expect.stringMatching(/^a-1.*\.jar$/),
      expect.stringMatching(/^a-1.*\.jar$/),
      'app-2.jar',
    ]);
  },
);

test('modules compile against modules and plain jars, and start as such', async (context) => {
  need(context, 'javac');
  const moduleNames = ['Main', 'lib.Lib', 'plain.Plain'].map((name) => `${name}.class.getModule().getName()`);
  const { project, java, dir } = javaProject({
    ...javaClass('Main', printing(moduleNames.join(' + " " + '))),
    'src/main/java/module-info.java': 'module demo.app { requires demo.lib; requires plain.jar; }',
  });
  const library = javaProject(
    {
      'src/main/java/module-info.java': 'module demo.lib { exports lib; }',
      'src/main/java/lib/Lib.java': 'package lib; public class Lib {}',
    },
    { name: 'lib', parent: project },
  );
  const plain = javaProject(
    { 'src/main/java/plain/Plain.java': 'package plain; public class Plain {}' },
    { name: 'plain-jar', parent: project },
  );
  java.dependencies.implementation(library.project, plain.project);
  Object.assign(project.apply(applicationPlugin), { mainModule: 'demo.app', mainClass: 'demo.Main' });
  await project.run(['installDist', ':javadoc'], { concurrency: 2 });
  expect(output(join(dir, 'build/install/app/bin/app'))).toBe('demo.app demo.lib plain.jar');
});

test("a change in a library's source reaches the application", async (context) => {
  need(context, 'javac');
  const { project, java, dir } = javaProject(javaClass('Main', printing('Lib.TEXT')));
  const library = javaProject(javaClass('Lib', 'static final String TEXT = "old";'), { name: 'lib', parent: project });
  java.dependencies.implementation(library.project);
  project.apply(applicationPlugin).mainClass = 'demo.Main';
  await project.run(['installDist']);
  writeFiles(library.dir, javaClass('Lib', 'static final String TEXT = "new";'));
  expect(tasksThat('EXECUTED', await project.run(['installDist']))).toEqual(
    expect.arrayContaining([':lib:compileJava', ':lib:jar', ':compileJava']),
  );
  expect(output(join(dir, 'build/install/app/bin/app'))).toBe('new');
});

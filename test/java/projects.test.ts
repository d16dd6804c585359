import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { applicationPlugin, Project } from 'slipway';
import { javaPlugin } from 'slipway/java';
import { expect, test } from 'vitest';
import { installLibrary, repository as checkout } from '../support/consumer.js';
import { javaClass, output, printing, tasksThat } from '../support/java.js';
import { DEBIAN_REPOSITORY, deps, jarsOn, javaProject, module, projectUsing, repository } from '../support/maven.js';
import { need } from '../support/programs.js';
import { scratch, writeFiles } from '../support/scratch.js';

test('each configuration reaches the classpaths that it does in Gradle', async () => {
  const own = [
    'api',
    'implementation',
    'compileOnly',
    'runtimeOnly',
    'annotationProcessor',
    'testImplementation',
    'testCompileOnly',
    'testRuntimeOnly',
    'testAnnotationProcessor',
  ] as const;
  const { project, java } = projectUsing(...own.map((name) => module(`g:${name}:1`)));
  const user = javaProject({}, { name: 'user', parent: project });
  for (const name of own) java.dependencies[name](`g:${name}:1`);
  user.java.dependencies.implementation(project);
  const on = async (...args: Parameters<typeof jarsOn>) =>
    (await jarsOn(...args)).map((name) => name.replace(/-1.*/, '')).join(' ');
  expect(await on(project, (sets) => sets.main.compileClasspath)).toBe('compileOnly api implementation');
  expect(await on(project)).toBe('api implementation runtimeOnly');
  expect(await on(project, (sets) => sets.test.compileClasspath)).toBe(
    'main main testCompileOnly testImplementation api implementation',
  );
  expect(await on(project, (sets) => sets.test.runtimeClasspath)).toBe(
    'test test main main testImplementation api implementation testRuntimeOnly runtimeOnly',
  );
  expect(await on(user.project, (sets) => sets.main.compileClasspath)).toBe('app api');
  expect(await on(user.project)).toBe('app api implementation runtimeOnly');
});

test("a project's dependencies meet those of its user, under both their exclusions", async () => {
  const { project, java } = projectUsing(module('g:x:1'));
  const library = javaProject({ 'libs/own.jar': '' }, { name: 'library', parent: project });
  library.java.repositories.maven(
    repository(module('g:a:1', deps('g:x:2', 'g:one:1', 'g:two:1')), module('g:x:2'), module('g:two:1')),
  );
  library.java.dependencies.implementation('g:a:1', library.project.files('libs/own.jar')).exclude('g:one');
  java.dependencies.implementation('g:x:1', { module: library.project, exclude: ['g:two'] });
  expect(await jarsOn(project)).toEqual(['x-2', 'library-1.0', 'a-1', 'own']);
  expect(await java.dependencyTree()).toBe(
    'project app\n├── g:x:1 -> 2\n└── project :library\n    ├── g:a:1\n    │   └── g:x:2\n    └── files libs/own.jar\n',
  );
});

test('a project that is no Java project, of another tree, or part of a cycle is refused', () => {
  const { project, java } = javaProject();
  expect(() => java.dependencies.implementation(javaProject().project)).toThrow('of another tree');
  const other = new Project({ name: 'other', parent: project });
  java.dependencies.implementation(other);
  expect(() => project.plan([':jar'])).toThrow("depends on project ':other', to which javaPlugin is not applied");
  other.apply(javaPlugin).dependencies.implementation(project);
  expect(() => project.plan([':jar'])).toThrow(expect.objectContaining({ name: 'CircularDependencyError' }));
});

test.for([[[javaPlugin, applicationPlugin]], [[applicationPlugin, javaPlugin]]])(
  'the jar and its runtime classpath land in the distribution, in either order of plugins',
  async ([plugins]) => {
    const project = new Project({ name: 'app', version: '2', dir: scratch() });
    for (const plugin of plugins!) project.apply<unknown>(plugin);
    project.apply(applicationPlugin).mainClass = 'demo.Main';
    project
      .apply(javaPlugin)
      .repositories.maven(repository(module('g:a:1', deps('h:a:1')), module('h:a:1'), module('g:b:1')));
    project.apply(javaPlugin).dependencies.runtimeOnly('g:a:1').compileOnly('g:b:1');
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
  const { project, java, dir } = javaProject({
    ...javaClass(
      'Main',
      printing(
        'Main.class.getModule().getName() + " " + lib.Lib.class.getModule().getName() + " " + plain.Plain.class.getModule().getName()',
      ),
    ),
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

test("a misspelt setting, or one of Gradle's, is refused", () => {
  const { project, java } = javaProject();
  const [compile, tests] = [project.tasks.get('compileJava'), project.tasks.get('test')];
  const slips = {
    sourceCompatibility: java,
    ofline: java.repositories,
    lockfile: java.dependencies,
    groupId: java.publishing,
    srcDirs: java.sourceSets.main,
    compilerArgs: compile,
    excludes: tests,
    classpath: compile,
    testClassesDirs: tests,
    compileClasspath: java.sourceSets.test,
    dependencies: java,
  };
  for (const [name, owner] of Object.entries(slips)) expect(() => Object.assign(owner, { [name]: 1 })).toThrow(name);
  Object.assign(java, { release: 17, javaHome: 'jdk' });
  java.publishing.artifactId = 'other';
});

test('the example builds, tests, packages and starts, and is then up to date', (context) => {
  need(context, 'javac', `${DEBIAN_REPOSITORY}/com/google/guava`, `${DEBIAN_REPOSITORY}/junit/junit`);
  const dir = scratch({
    'package.json': '{ "type": "module" }',
    'again.js': `import { shop } from './java-shop/shop.js';
    const { tasks } = await shop.run(['build', 'installDist']);
    console.log(JSON.stringify([...new Set(tasks.map(({ outcome }) => outcome))].sort()));`,
  });
  installLibrary(dir);
  for (const name of ['java-shop', 'java-shop.js']) {
    cpSync(join(checkout, 'docs/examples', name), join(dir, name), {
      recursive: true,
      filter: (path) => !/[\\/](build|\.slipway)$/.test(path),
    });
  }
  const printed = output(process.execPath, join(dir, 'java-shop.js'));
  for (const line of ['2 tests, no failures', '1 test, no failures', '3 x apple: 1.00', '1 x pear: 0.70']) {
    expect(printed).toContain(line);
  }
  expect(readdirSync(join(dir, 'java-shop/till/build/distributions'))).toEqual(['till-1.0.tar', 'till-1.0.zip']);
  expect(JSON.parse(output(process.execPath, join(dir, 'again.js')))).toEqual(['NO-SOURCE', 'UP-TO-DATE']);
});

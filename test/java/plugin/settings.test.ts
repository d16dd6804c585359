import { TaskGraph } from 'slipway';
import { FatJar, Jar, JavaCompile, Javadoc, javaPlugin, Test } from 'slipway/java';
import { describe, expect, test } from 'vitest';
import { javaClass } from '../../support/java.js';
import { failure, javaProject } from '../../support/maven.js';
import { need } from '../../support/programs.js';
import { scratch } from '../../support/scratch.js';

/** A project, and each thing in it that has settings. */
function configurable(files = {}) {
  const { project, java } = javaProject(files);
  const { repositories, dependencies, publishing, sourceSets } = java;
  const owners = {
    java,
    repositories,
    dependencies,
    publishing,
    sourceSets,
    main: sourceSets.main,
    compileJava: project.tasks.get('compileJava'),
    javadoc: project.tasks.get('javadoc'),
    jar: project.tasks.get('jar'),
    fatJar: java.withFatJar().get(),
    test: project.tasks.get('test'),
  };
  return { project, java, owners };
}

const refusal = (text: string) =>
  expect.objectContaining({ code: 'INVALID_SETTING', message: expect.stringContaining(text) });

test.for([
  ['java', 'sourceCompatibility', 'Cannot assign to sourceCompatibility. Use release.'],
  ['java', 'dependencies', 'Cannot assign to dependencies. Use dependencies.implementation(…).'],
  ['java', 'offline', "The Java plugin has no setting 'offline'. Did you mean 'repositories.offline'?"],
  ['repositories', 'ofline', "java.repositories has no setting 'ofline'. Did you mean 'offline'?"],
  ['dependencies', 'lockfile', "no setting 'lockfile'. Did you mean 'lockFile'?"],
  ['dependencies', 'implementation', 'Cannot assign to implementation. Use implementation(…).'],
  ['dependencies', 'exclusions', "no setting 'exclusions'. Use exclude(…)."],
  ['publishing', 'groupId', "no setting 'groupId'. Use project.group."],
  ['main', 'srcDirs', "Source set 'main' has no setting 'srcDirs'. Use javaDirs."],
  ['main', 'compileClasspath', 'Use compileClasspath.from(…).'],
  ['compileJava', 'compilerArgs', 'Cannot assign to compilerArgs. Use args.'],
  ['compileJava', 'classpath', 'Use classpath.from(…).'],
  ['compileJava', 'destination', 'Use destinationDir.'],
  ['jar', 'attributes', 'Use manifest.'],
  ['fatJar', 'classpath', 'Use classpath.from(…).'],
  ['test', 'excludes', 'Cannot assign to excludes. Use excludeClasses.'],
  ['test', 'testClassesDirs', 'Use testClassesDirs.from(…).'],
] as const)('assigning to %s.%s throws', ([owner, name, message]) => {
  const { owners } = configurable();
  expect(() => Object.assign(owners[owner], { [name]: 1 })).toThrow(refusal(message));
});

describe('a run', () => {
  async function warningsOf(project: ReturnType<typeof javaProject>['project']) {
    const { tasks } = await project.run(['build', 'javadoc']);
    return tasks.flatMap(({ warnings }) => warnings);
  }

  test.for([
    ['compileJava', 'outDir', "Task ':compileJava' has no setting 'outDir'. Use destinationDir."],
    ['javadoc', 'titel', "Task ':javadoc' has no setting 'titel'. Did you mean 'title'?"],
    ['jar', 'mainClass', "Task ':jar' has no setting 'mainClass'. Use manifest['Main-Class']."],
    ['fatJar', 'jars', "Task ':fatJar' has no setting 'jars'. Use classpath.from(…)."],
    ['test', 'cwd', "Task ':test' has no setting 'cwd'. Use workingDir."],
    ['sourceSets', 'it', "java.sourceSets has no setting 'it'. To add a source set, use create(name)."],
  ] as const)('warns once of %s.%s', async ([owner, name, message], context) => {
    need(context, 'javac');
    const { project, owners } = configurable();
    Object.assign(owners[owner], { [name]: 'x' });
    expect(await warningsOf(project)).toEqual([message]);
  });

  test('gives no warning for the settings that exist', async (context) => {
    need(context, 'javac');
    const { project, java, owners } = configurable();
    Object.assign(java, { release: 17, encoding: 'UTF-8' });
    java.publishing.artifactId = 'other';
    java.sourceSets.create('it').javaDirs = ['it'];
    Object.assign(owners.javadoc, { title: 'API' });
    Object.assign(owners.test, { workingDir: 'src', javaHome: undefined });
    expect(await warningsOf(project)).toEqual([]);
  });

  test.for([JavaCompile, Javadoc, Jar, FatJar, Test])('warns of a second argument to new $name', async (type) => {
    const task = Reflect.construct(type, ['mine', { release: 17 }]);
    task.enabled = false;
    const graph = new TaskGraph([task]);
    const { tasks } = await graph.execute({ dir: scratch() });
    expect(tasks[0]!.warnings).toEqual([expect.stringContaining(`ignores the extra arguments of new ${type.name}()`)]);
  });
});

describe('a value of the wrong type', () => {
  test.for([
    ['java', { javaHome: 17 }, "javaHome of project ':' must be a path, but is 17."],
    ['repositories', { cacheDir: {} }, "repositories.cacheDir of project ':' must be a path"],
    ['dependencies', { lockFile: false }, "dependencies.lockFile of project ':' must be a path"],
    ['main', { javaDirs: [5] }, "Each of javaDirs of source set 'main' must be a path"],
    ['main', { resourceDirs: null }, "Each of resourceDirs of source set 'main' must be a path"],
    ['compileJava', { javaHome: 17 }, "javaHome of task ':compileJava' must be"],
    ['javadoc', { title: 5 }, "title of task ':javadoc' must be"],
    ['fatJar', { classpathExcludes: 'docs/' }, "classpathExcludes of task ':fatJar' must be a list of globs"],
    ['fatJar', { classpathExcludes: [5] }, "Each of classpathExcludes of task ':fatJar' must be a glob"],
    ['test', { javaHome: 17 }, "javaHome of task ':test' must be"],
  ] as const)('is named in %s: %j', async ([owner, settings, message], context) => {
    need(context, 'javac');
    const { project, owners } = configurable({ ...javaClass('A'), 'src/test/resources/ATest.class': '' });
    Object.assign(owners[owner], settings);
    expect(await failure(project.run(['fatJar', 'javadoc', 'test']))).toEqual(refusal(message));
  });

  test('is named as an argument', async () => {
    expect(() => javaPlugin(undefined as never)).toThrow(refusal('The argument to javaPlugin must be a project'));
    const report = javaProject().java.dependencyTree({ signal: new AbortController() as never });
    await expect(report).rejects.toThrow(refusal('The signal of dependencyTree must be an AbortSignal'));
  });
});

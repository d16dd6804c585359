import { Project } from 'slipway';
import { javaPlugin } from 'slipway/java';
import { expect, test } from 'vitest';
import { deps, jarsOn, javaProject, module, projectUsing, repository } from '../../support/maven.js';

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

  async function on(...args: Parameters<typeof jarsOn>) {
    const jars = await jarsOn(...args);
    return jars.map((name) => name.replace(/-1.*/, '')).join(' ');
  }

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
  expect(await jarsOn(project)).toEqual(['library-1.0', 'a-1', 'x-2', 'own']);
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

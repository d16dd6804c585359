import { expect, test } from 'vitest';
import { javaProject } from '../../support/maven.js';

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

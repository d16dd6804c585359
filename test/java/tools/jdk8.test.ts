import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { JavaExec } from 'slipway';
import { beforeEach, expect, test } from 'vitest';
import { RUNNER_CLASSES } from '../../../src/java/junit/runner-classes.js';
import { compileRunner } from '../../support/compile-runner.js';
import { javaClass, JUNIT, JUNIT_TOOLS, printing, testClass, tested } from '../../support/java.js';
import { failure, javaProject } from '../../support/maven.js';
import { need } from '../../support/programs.js';
import { RUNTIMES } from '../../support/runtimes.js';

beforeEach((context) => need(context, RUNTIMES.jdk8, ...JUNIT_TOOLS));

test('JDK 8 compiles for release 8, and runs a classpath that no command line holds', async () => {
  const folders = Array.from({ length: 700 }, (_, index) => `more #% /${'long'.repeat(45)}/${index}`);
  const resource = 'getResource("/last.txt").getPath().endsWith("last.txt")';
  const { project, java, summary, dir } = tested(
    [JUNIT[4].module],
    javaClass('Main', printing(`System.getProperty("java.version").substring(0, 4) + Main.class.${resource}`)),
    testClass(4, 'Finds', `assertTrue(getClass().${resource});`),
    { [`${folders.at(-1)}/last.txt`]: '' },
  );
  Object.assign(java, { javaHome: RUNTIMES.jdk8, release: 8 });
  java.dependencies.implementation(project.files(folders));
  expect(await summary()).toBe('1 test, no failures');
  expect(readFileSync(join(dir, 'build/classes/java/main/demo/Main.class')).readUInt16BE(6)).toBe(52);

  const lines = [];
  const start = project.tasks.create('start', JavaExec);
  Object.assign(start, { javaHome: RUNTIMES.jdk8, mainClass: 'demo.Main', onOutput: (line) => lines.push(line) });
  start.classpath.from(java.sourceSets.main.runtimeClasspath);
  await project.run([start, 'javadoc']);
  expect(lines).toEqual(['1.8.true']);
});

test('JDK 8 says that it cannot compile for a later release', async () => {
  const { project, java } = javaProject(javaClass('A'));
  Object.assign(java, { javaHome: RUNTIMES.jdk8, release: 11 });
  expect((await failure(project.run(['classes']))).message).toContain('JDK 8 cannot compile for the release 11');
});

test("the saved classes of the test runner are those of its sources; if not, run 'npm run build:runner'", () => {
  const saved = Object.entries(RUNNER_CLASSES).map(([name, text]) => [name, text.replaceAll('\n', '')]);
  expect(Object.fromEntries(saved)).toEqual(compileRunner());
});

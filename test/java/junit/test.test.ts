import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Test } from 'slipway/java';
import { beforeEach, describe, expect, test } from 'vitest';
import { javaClass, JUNIT, JUNIT_TOOLS, testClass, tested } from '../../support/java.js';
import { failure } from '../../support/maven.js';
import { need } from '../../support/programs.js';
import { writeFiles } from '../../support/scratch.js';

beforeEach((context) => need(context, ...JUNIT_TOOLS));

describe.for([4, 5] as const)('JUnit %i', (version) => {
  test('a failing test fails the task by name, until it is mended or filtered out', async () => {
    const { summary, task, dir } = tested(
      [JUNIT[version].module],
      testClass(version, 'Good', ''),
      testClass(version, 'BadSpec', 'assertEquals(1, 2);'),
      javaClass('Helper', '', { set: 'test' }),
    );
    const error = await failure(summary());
    expect(error).toMatchObject({
      code: 'TESTS_FAILED',
      message: expect.stringMatching(/^1 of 2 tests failed:\n {2}demo\.BadSpec\.works\n.*expected: ?<1> but was: ?<2>/),
    });
    expect(readFileSync(join(dir, 'build/test-results/test/output.txt'), 'utf8')).toContain('BadSpec.java:');
    task.excludeClasses = ['*.Bad*'];
    expect(await summary()).toBe('1 test, no failures');
    expect(await summary()).toBe('');
    task.includeClasses = ['Good'];
    expect((await failure(summary())).message).toContain('No test matches includeClasses (Good)');
  });

  test('tests see main classes, resources and their settings', async () => {
    const body = `
      assertEquals("main", Main.name());
      assertEquals("p", System.getProperty("p"));
      assertEquals("e", System.getenv("E"));
      assertNotNull(getClass().getResource("/r.txt"));
      assertTrue(new java.io.File("src").exists());
      assertTrue(getClass().desiredAssertionStatus());`;
    const { summary, task } = tested(
      [JUNIT[version].module],
      javaClass('Main', 'static String name() { return "main"; }'),
      testClass(version, 'Sees', body),
      { 'src/test/resources/r.txt': '' },
    );
    Object.assign(task, { systemProperties: { p: 'p', padding: 'x'.repeat(30_000) }, environment: { E: 'e' } });
    expect(await summary()).toBe('1 test, no failures');
  });

  test('a test that ends the JVM with exit code 0 is no success', async () => {
    const { summary } = tested([JUNIT[version].module], testClass(version, 'Exits', 'System.exit(0);'));
    expect((await failure(summary())).message).toContain('ended with exit code 0 before the tests were done');
  });
});

test.for([[[]], [['org.junit.vintage:junit-vintage-engine:debian']]])(
  'both kinds run in one task, each once, with %j',
  async ([vintage]) => {
    const { summary } = tested(
      [JUNIT[4].module, JUNIT[5].module, ...vintage!],
      testClass(4, 'Four', ''),
      testClass(5, 'Five', ''),
    );
    expect(await summary()).toBe('2 tests, no failures');
  },
);

test('a single pattern that matches no test is named too', async () => {
  const { summary, task } = tested([JUNIT[4].module], testClass(4, 'Good', ''));
  Object.assign(task, { includeClasses: 'Good' });
  expect((await failure(summary())).message).toContain('No test matches includeClasses (Good)');
});

test('a classpath that cannot run the tests is an error that says what to add', async () => {
  const withoutJUnit = tested([], javaClass('A', '', { set: 'test' }));
  expect((await failure(withoutJUnit.summary())).message).toContain('has no JUnit');

  const withoutEngine = tested(['org.junit.jupiter:junit-jupiter-api:debian'], testClass(5, 'A', ''));
  expect((await failure(withoutEngine.summary())).message).toContain('Add org.junit.jupiter:junit-jupiter-engine');
});

test('a source set of its own can hold tests', async () => {
  const { project, java, summary, dir } = tested(
    [JUNIT[4].module],
    javaClass('Main'),
    javaClass('Fixture', '', { set: 'test' }),
  );
  const body = 'assertNotEquals(new Main(), com.google.common.base.Optional.of(new Fixture()));';
  writeFiles(dir, testClass(4, 'Whole', body, 'integration'));
  const set = java.sourceSets.create('integration', { extends: java.sourceSets.test });
  java.dependencies.add('integrationImplementation', 'com.google.guava:guava:debian');
  project.tasks.register('integrationTest', Test, (task) => {
    task.testClassesDirs.from(set.output);
    task.classpath.from(set.runtimeClasspath);
  });
  expect(await summary('integrationTest')).toBe('1 test, no failures');
});

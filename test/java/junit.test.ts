import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Test } from 'slipway/java';
import { beforeEach, describe, expect, test } from 'vitest';
import { javaClass } from '../support/java.js';
import { DEBIAN_REPOSITORY, failure, javaProject, type Files } from '../support/maven.js';
import { need } from '../support/programs.js';
import { writeFiles } from '../support/scratch.js';

const JUNIT = {
  4: { module: 'junit:junit:4.x', header: 'import org.junit.Test; import static org.junit.Assert.*;' },
  5: {
    module: 'org.junit.jupiter:junit-jupiter:debian',
    header: 'import org.junit.jupiter.api.Test; import static org.junit.jupiter.api.Assertions.*;',
  },
};

beforeEach((context) =>
  need(context, 'javac', `${DEBIAN_REPOSITORY}/junit/junit`, `${DEBIAN_REPOSITORY}/org/junit/jupiter`),
);

const testClass = (version: 4 | 5, name: string, body: string, set = 'test') =>
  javaClass(name, `@Test public void works() throws Exception { ${body} }`, { set, header: JUNIT[version].header });

function tested(modules: string[], ...files: Files[]) {
  const made = javaProject(Object.assign({}, ...files));
  made.java.repositories.maven(DEBIAN_REPOSITORY);
  made.java.dependencies.testImplementation(...modules);
  async function summary(name = 'test') {
    const logged: string[] = [];
    await made.project.run([name], {
      onEvent: (event) =>
        void (event.type === 'log' && event.task.name === name && event.level !== 'info' && logged.push(event.message)),
    });
    return logged.join();
  }
  return { ...made, summary, task: made.project.tasks.get('test', Test) };
}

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
    const body = `assertEquals("main p e true true", Main.name() + " " + System.getProperty("p") + " " + System.getenv("E") + " " + (getClass().getResource("/r.txt") != null) + " " + new java.io.File("src").exists());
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

test('JUnit 4 finds inherited, nested and JUnit 3 tests, each once', async () => {
  const { summary } = tested([JUNIT[4].module], {
    'src/test/java/Base.java':
      'public abstract class Base { static final long BIG = 1L << 40; @org.junit.Test public void inherited() { new Object() {}; } }',
    'src/test/java/Child.java': 'public class Child extends Base { public static class Nested extends Base {} }',
    'src/test/java/Old.java': 'public class Old extends junit.framework.TestCase { public void testOld() {} }',
    'src/test/java/Outer.java':
      '@org.junit.runner.RunWith(org.junit.experimental.runners.Enclosed.class) public class Outer { public static class Inner extends Base {} }',
  });
  expect(await summary()).toBe('4 tests, no failures');
});

test('JUnit 4 takes neither a class that only mentions @Test for a test, nor a numbered message for failures', async () => {
  const { summary } = tested([JUNIT[4].module], {
    'src/test/java/Helper.java':
      'public class Helper { org.junit.Test of(org.junit.runner.Description test) { return test.getAnnotation(org.junit.Test.class); } }',
    'src/test/java/Lists.java': `public class Lists implements Cloneable {
      @java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME) @interface Rich { Thread.State state(); Deprecated[] nested(); }
      @Rich(state = Thread.State.NEW, nested = @Deprecated(since = "1")) @org.junit.Test(timeout = 60_000) public void fails() { throw new Error("errors:\\n1) No binding\\n2) Nor this\\n"); }
    }`,
  });
  expect((await failure(summary())).message).toMatch(
    /^1 of 1 test failed:\n {2}Lists\.fails\n {4}java.lang.Error: errors:\nThe full output/,
  );
});

test('JUnit 5 takes tags and --details=none, with a native library on the classpath', async () => {
  const { summary, task, java, project } = tested(
    [JUNIT[5].module],
    testClass(5, 'Fast', ''),
    javaClass('Slow', '@Test @org.junit.jupiter.api.Tag("slow") void fails() { fail(); }', {
      set: 'test',
      header: JUNIT[5].header,
    }),
    { 'libnative.so': '\x7fELF' },
  );
  java.dependencies.testImplementation(project.files('libnative.so'));
  task.launcherArgs = ['--exclude-tag=slow', '--details', 'none'];
  expect(await summary()).toBe('1 test, no failures');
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

test('a classpath that cannot run the tests is an error that says what to add', async () => {
  expect((await failure(tested([], javaClass('A', '', { set: 'test' })).summary())).message).toContain('has no JUnit');
  expect(
    (await failure(tested(['org.junit.jupiter:junit-jupiter-api:debian'], testClass(5, 'A', '')).summary())).message,
  ).toContain('Add org.junit.jupiter:junit-jupiter-engine');
});

test('a source set of its own can hold tests', async () => {
  const { project, java, summary, dir } = tested(
    [JUNIT[4].module],
    javaClass('Main'),
    javaClass('Fixture', '', { set: 'test' }),
  );
  writeFiles(
    dir,
    testClass(
      4,
      'Whole',
      'assertNotEquals(new Main(), com.google.common.base.Optional.of(new Fixture()));',
      'integration',
    ),
  );
  const set = java.sourceSets.create('integration', { extends: java.sourceSets.test });
  java.dependencies.add('integrationImplementation', 'com.google.guava:guava:debian');
  project.tasks.register('integrationTest', Test, (task) => {
    task.testClassesDirs.from(set.output);
    task.classpath.from(set.runtimeClasspath);
  });
  expect(await summary('integrationTest')).toBe('1 test, no failures');
});

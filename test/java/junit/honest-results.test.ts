import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseXml } from '@rgrove/parse-xml';
import { beforeEach, describe, expect, test } from 'vitest';
import { javaClass, JUNIT, JUNIT_TOOLS, testClass, tested } from '../../support/java.js';
import { failure, javaProject } from '../../support/maven.js';
import { need } from '../../support/programs.js';

beforeEach((context) => need(context, ...JUNIT_TOOLS));

const VINTAGE = 'org.junit.vintage:junit-vintage-engine:debian';

describe.for([
  ['JUnit 4', 4, [JUNIT[4].module]],
  ['JUnit 5', 5, [JUNIT[5].module]],
  ['JUnit 4 through the vintage engine', 4, [JUNIT[4].module, VINTAGE]],
] as const)('%s', ([, version, modules]) => {
  const { header } = JUNIT[version];
  const skipped = version === 4 ? '@org.junit.Ignore' : '@org.junit.jupiter.api.Disabled';
  const inTests = (name: string, body: string) => javaClass(name, body, { set: 'test', header });

  test('a test class that cannot be loaded fails the build, and a helper does not', async () => {
    const { project, java, summary } = tested([...modules], testClass(version, 'Good', ''), {
      ...inTests('Handler', '@Test public void works() {} Request request() { return null; }'),
      ...inTests('Helper', 'Request request() { return null; }'),
      'src/test/java/demo/ContractTest.java': 'package demo; public class ContractTest extends Request {}',
      'src/test/java/demo/FakeRequest.java': 'package demo; public class FakeRequest extends Request {}',
    });
    java.dependencies.testCompileOnly(javaProject(javaClass('Request'), { name: 'api', parent: project }).project);

    const { message } = await failure(summary());
    expect(message.match(/^ {2}demo.*\n.*/gm).sort()).toEqual(
      ['ContractTest', 'Handler'].map((name) => `  demo.${name}\n    java.lang.NoClassDefFoundError: demo/Request`),
    );
  });

  test('results do not depend on what is printed, or in which locale', async () => {
    const body = `
      @Test public void closes() { System.out.close(); System.err.close(); }
      @Test public void speaks() { java.util.Locale.setDefault(java.util.Locale.forLanguageTag("ar-EG")); }
      @Test public void lies() { System.out.println("Time: 1\\nTests run: 9,  Failures: 9\\n1) lie(x)"); }
      @Test ${skipped} public void waits() {}`;
    expect(await tested([...modules], inTests('Odd', body)).summary()).toBe('4 tests, 1 skipped, no failures');
  });

  test('a failure is in an XML report, whatever its message holds', async () => {
    const { summary, dir } = tested([...modules], testClass(version, 'Bad', 'fail("<a> & \\"b\\" ]]> \\u00e9 \\0");'));
    expect((await failure(summary())).message).toContain('<a> & "b" ]]> é');

    const results = join(dir, 'build/test-results/test');
    const reports = readdirSync(results).filter((name) => /^TEST-.*\.xml$/.test(name));
    const suites = reports.map((name) => parseXml(readFileSync(join(results, name), 'utf8')).root);
    const cases = suites.flatMap((suite) => suite.children.filter(({ name }) => name === 'testcase'));
    expect(cases.map(({ attributes }) => attributes.classname)).toEqual(['demo.Bad']);
    expect(cases[0].children.find(({ name }) => name === 'failure').attributes.message).toContain('<a> & "b" ]]> é');
  });

  test('one method can be selected, also an inherited one', async () => {
    const { summary, task } = tested([...modules], {
      ...inTests('Base', '@Test public void good() {} @Test public void goodOrNot() { fail(); }'),
      'src/test/java/demo/Child.java': 'package demo; public class Child extends Base {}',
    });
    task.includeMethods = ['demo.Child.good'];
    expect(await summary()).toBe('1 test, no failures');
    task.includeMethods = ['*.good'];
    expect(await summary()).toBe('2 tests, no failures');
    task.includeMethods = ['good'];
    expect((await failure(summary())).message).toContain('No test matches includeMethods (good)');
  });

  test('a crash names the test that was running, and a failure before all tests names its class', async () => {
    const exiting = tested([...modules], testClass(version, 'Exits', 'Runtime.getRuntime().halt(3);'));
    expect((await failure(exiting.summary())).message).toContain(
      'exit code 3 before the tests were done, while demo.Exits.works ran',
    );

    const before = version === 4 ? '@org.junit.BeforeClass' : '@org.junit.jupiter.api.BeforeAll';
    const body = `${before} public static void open() { throw new IllegalStateException("no database"); }`;
    const broken = tested([...modules], inTests('Opens', `${body} @Test public void works() {}`));
    expect((await failure(broken.summary())).message).toContain(
      '  demo.Opens\n    java.lang.IllegalStateException: no database',
    );
  });
});

test('an inner class is no JUnit 4 test, and a parameterised method can be selected', async () => {
  const { summary, task } = tested([JUNIT[4].module], {
    'src/test/java/Sums.java': `
      @org.junit.runner.RunWith(org.junit.runners.Parameterized.class)
      public class Sums {
        @org.junit.runners.Parameterized.Parameters(name = "{0} (x)")
        public static Object[] all() { return new Object[] {1, 2}; }
        public Sums(int number) {}
        @org.junit.Test public void adds() {}
        @org.junit.Test public void assumes() { org.junit.Assume.assumeTrue(false); }
        public class Inner { @org.junit.Test public void refuses() {} }
      }`,
  });
  expect(await summary()).toBe('4 tests, 2 skipped, no failures');
  task.includeMethods = ['Sums.adds'];
  expect(await summary()).toBe('2 tests, no failures');
});

test('a test may run failing tests of its own through a launcher, and nested tests count', async () => {
  const { summary } = tested([JUNIT[5].module, 'org.junit.platform:junit-platform-launcher:debian'], {
    'src/test/java/Outer.java': `
      import org.junit.jupiter.api.*;
      import org.junit.platform.launcher.core.*;
      class Outer {
        static boolean isWithin;
        @Nested class Inner { @Test void works() {} }
        static class Sample { @Test void fails() { Assertions.assertFalse(isWithin); } }
        @Test void launches() {
          isWithin = true;
          var sample = org.junit.platform.engine.discovery.DiscoverySelectors.selectClass(Sample.class);
          LauncherFactory.create().execute(LauncherDiscoveryRequestBuilder.request().selectors(sample).build());
          isWithin = false;
        }
      }`,
  });
  expect(await summary()).toBe('3 tests, no failures');
});

test.for([
  [
    { 'src/test/resources/META-INF/services/org.junit.platform.launcher.TestExecutionListener': 'a.Gone' },
    {},
    'a.Gone',
  ],
  [{}, { launcherArgs: ['--include-tag=a b('] }, 'Unable to parse tag expression'],
  [{}, { launcherArgs: ['--no-such-option'] }, '--no-such-option'],
  [{}, { jvmArgs: ['-Xnonsense'] }, 'Unrecognized option: -Xnonsense'],
])('a launcher that cannot start names the cause: %j %j', async ([files, settings, cause]) => {
  const { summary, task } = tested([JUNIT[5].module], testClass(5, 'Good', ''), files);
  Object.assign(task, settings);
  expect((await failure(summary())).message).toContain(cause);
});

test.for([
  ['org.testng.annotations', 'they are for TestNG. Add org.junit.support:testng-engine to run them'],
  ['own.framework', "@own.framework.Test is not JUnit's"],
])('tests for %s get a warning', async ([name, reason]) => {
  const { summary } = tested([JUNIT[4].module], testClass(4, 'Good', ''), {
    'src/test/java/Test.java': `package ${name};
      @java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME) public @interface Test {}`,
    ...javaClass('Other', `@${name}.Test public void works() {}`, { set: 'test' }),
  });
  expect(await summary()).toBe(`Tests in demo.Other are not run: ${reason}.,1 test, no failures`);
});

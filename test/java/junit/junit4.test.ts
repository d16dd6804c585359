import { beforeEach, expect, test } from 'vitest';
import { JUNIT, JUNIT_TOOLS, tested } from '../../support/java.js';
import { failure } from '../../support/maven.js';
import { need } from '../../support/programs.js';

beforeEach((context) => need(context, ...JUNIT_TOOLS));

test('JUnit 4 finds inherited, nested and JUnit 3 tests, each once', async () => {
  const { summary } = tested([JUNIT[4].module], {
    'src/test/java/Base.java': `
      public abstract class Base {
        static final long BIG = 1L << 40;
        @org.junit.Test public void inherited() { new Object() {}; }
      }`,
    'src/test/java/Child.java': 'public class Child extends Base { public static class Nested extends Base {} }',
    'src/test/java/Old.java': 'public class Old extends junit.framework.TestCase { public void testOld() {} }',
    'src/test/java/Outer.java': `
      @org.junit.runner.RunWith(org.junit.experimental.runners.Enclosed.class)
      public class Outer { public static class Inner extends Base {} }`,
  });
  expect(await summary()).toBe('4 tests, no failures');
});

test('JUnit 4 takes no mere mention of @Test for a test, and no numbered message for failures', async () => {
  const { summary } = tested([JUNIT[4].module], {
    'src/test/java/Helper.java': `
      public class Helper {
        org.junit.Test of(org.junit.runner.Description test) { return test.getAnnotation(org.junit.Test.class); }
      }`,
    'src/test/java/Lists.java': `
      public class Lists implements Cloneable {
        @java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME)
        @interface Rich { Thread.State state(); Deprecated[] nested(); }

        @Rich(state = Thread.State.NEW, nested = @Deprecated(since = "1"))
        @org.junit.Test(timeout = 60_000)
        public void fails() { throw new Error("errors:\\n1) No binding\\n2) Nor this\\n"); }
      }`,
  });
  expect((await failure(summary())).message).toMatch(
    '1 of 1 test failed:\n  Lists.fails\n    java.lang.Error: errors:\n    1) No binding\n    2) Nor this\nThe full',
  );
});

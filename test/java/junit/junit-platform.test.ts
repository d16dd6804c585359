import { beforeEach, expect, test } from 'vitest';
import { javaClass, JUNIT, JUNIT_TOOLS, testClass, tested } from '../../support/java.js';
import { need } from '../../support/programs.js';

beforeEach((context) => need(context, ...JUNIT_TOOLS));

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

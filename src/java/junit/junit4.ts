// Runs JUnit 4 and JUnit 3 tests through JUnitCore, and reads the report that it prints.
import { findTestClasses } from './junit4-classes.js';
import { crashed, type TestFailure, type TestLaunch, type TestResults } from './test-launch.js';

const LAUNCHER = 'org.junit.runner.JUnitCore';

const TIME_LINE = /^Time: [\d.,\s]+$/m;
const TEST_COUNT = /^(?:OK \(|Tests run: )(\d+)/m;
const FAILURE_COUNT = /^Tests run: \d+, +Failures: (\d+)/m;
/** A line such as `1) works(demo.Spec)`, and the line after it. */
const NUMBERED_ITEM = /^(\d+)\) (.+)\n(?=(.*))/gm;
/** The name of a class, or `method(class)`. */
const TEST_TITLE = /^\S+$|\S\([^()\s]+\)$/;
const METHOD_AND_CLASS = /^(.*)\(([^()]+)\)$/;

export function hasJUnit4({ available }: TestLaunch): boolean {
  return available.has('org/junit/runner/JUnitCore.class');
}

export async function runJUnit4(launch: TestLaunch): Promise<TestResults> {
  const classes = await findTestClasses(launch);
  if (classes.length === 0) return { total: 0, failures: [] };

  const exit = await launch.run(LAUNCHER, classes);
  const report = reportIn(exit.output);
  const total = TEST_COUNT.exec(report)?.[1];
  if (total === undefined) return crashed(LAUNCHER, exit);
  if (exit.exitCode === 0) return { total: Number(total), failures: [] };

  const failures = failuresIn(report);
  return failures.length > 0 ? { total: Number(total), failures } : crashed(LAUNCHER, exit);
}

/** The report follows all that the tests print, and starts with the time. */
function reportIn(output: string): string {
  const [, ...afterEachTime] = output.split(TIME_LINE);
  return afterEachTime.at(-1) ?? '';
}

/**
 * A message may hold a numbered list of its own, as Guice's do. So only the next number starts a failure, and if there
 * are more items than failures, only with the name of a test or a class.
 */
function failuresIn(report: string): TestFailure[] {
  const count = Number(FAILURE_COUNT.exec(report)?.[1] ?? 0);
  const items = [...report.matchAll(NUMBERED_ITEM)];
  const failures: TestFailure[] = [];
  for (const [, number, title = '', message = ''] of items) {
    const isNext = failures.length < count && Number(number) === failures.length + 1;
    const isHeading = items.length === count || TEST_TITLE.test(title);
    if (isNext && isHeading) failures.push({ name: title.replace(METHOD_AND_CLASS, '$2.$1'), message });
  }
  return failures;
}

// Finds JUnit 4 and JUnit 3 tests, and runs them through JUnitCore.
import { readClassFile } from './class-file.js';
import { readJar } from '../jars/read-jar.js';
import { crashed, type TestFailure, type TestLaunch, type TestResults } from './test-launch.js';

const LAUNCHER = 'org.junit.runner.JUnitCore';
const TEST = 'Lorg/junit/Test;';
const RUN_WITH = 'Lorg/junit/runner/RunWith;';
const ENCLOSED_RUNNER = 'Lorg/junit/experimental/runners/Enclosed;';

export function hasJUnit4({ available }: TestLaunch): boolean {
  return available.has('org/junit/runner/JUnitCore.class');
}

export async function runJUnit4(launch: TestLaunch): Promise<TestResults> {
  const classes = await findTestClasses(launch);
  if (classes.length === 0) return { total: 0, failures: [] };
  const ended = await launch.run(LAUNCHER, classes);
  // The report follows all that the tests print, and starts with the time.
  const report =
    ended.output
      .split(/^Time: [\d.,\s]+$/m)
      .slice(1)
      .at(-1) ?? '';
  const total = /^(?:OK \(|Tests run: )(\d+)/m.exec(report)?.[1];
  const failures = failuresIn(report);
  if (total === undefined || (ended.exitCode !== 0 && failures.length === 0)) return crashed(LAUNCHER, ended);
  return { total: Number(total), failures: ended.exitCode === 0 ? [] : failures };
}

/** A message may hold a numbered list of its own, as Guice's do. So only the next number counts, and only with a test's or a class's name. */
function failuresIn(report: string): TestFailure[] {
  const failures: TestFailure[] = [];
  const stated = Number(/^Tests run: \d+, +Failures: (\d+)/m.exec(report)?.[1] ?? 0);
  const items = Array.from(report.matchAll(/^(\d+)\) (.+)\n(?=(.*))/gm));
  for (const [, number, title = '', message = ''] of items) {
    const isHeading = items.length === stated || /^\S+$|\S\([^()\s]+\)$/.test(title);
    if (isHeading && Number(number) === failures.length + 1 && failures.length < stated) {
      failures.push({ name: title.replace(/^(.*)\(([^()]+)\)$/, '$2.$1'), message });
    }
  }
  return failures;
}

/** JUnitCore cannot search, and fails on a class that is no test. */
async function findTestClasses({ context, roots, available, includes, excludes }: TestLaunch): Promise<string[]> {
  async function isTest(path: string | undefined, isBase: boolean): Promise<boolean> {
    if (path === 'junit/framework/TestCase') return isBase;
    const bytes = await available.get(`${path}.class`)?.read();
    if (!bytes) return false;
    const { superclass, isAbstract, annotations, texts } = readClassFile(bytes);
    if (annotations.has(RUN_WITH) && texts.has(ENCLOSED_RUNNER)) enclosing.add(path!);
    return (isBase || !isAbstract) && (annotations.has(TEST) || annotations.has(RUN_WITH) || isTest(superclass, true));
  }

  const enclosing = new Set<string>();
  const matches = (patterns: readonly string[], name: string): boolean =>
    patterns.some((pattern) => new RegExp(pattern).test(name));
  const found = new Set<string>();
  for (const root of roots) {
    for (const file of (await readJar(context, root)).keys()) {
      // An anonymous or local class is never a test by itself.
      const path = /^(?!.*\$\d)(.+)\.class$/.exec(file)?.[1];
      const name = path?.replaceAll('/', '.');
      if (name && matches(includes, name) && !matches(excludes, name) && (await isTest(path, false))) found.add(path!);
    }
  }
  // The Enclosed runner runs a class's nested ones itself.
  return [...found]
    .filter((path) => !path.includes('$') || !enclosing.has(path.slice(0, path.lastIndexOf('$'))))
    .map((path) => path.replaceAll('/', '.'));
}

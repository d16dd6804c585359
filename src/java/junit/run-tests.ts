// Chooses the launchers that a test classpath calls for, and runs them.
import { SlipwayError } from '../../errors/slipway-error.js';
import { hasJUnitPlatform, hasVintageEngine, runJUnitPlatform } from './junit-platform.js';
import { hasJUnit4, runJUnit4 } from './junit4.js';
import { warningsOfUnrunTests } from './other-frameworks.js';
import { findTestClasses } from './test-classes.js';
import type { TestLaunch, TestResults } from './test-launch.js';

/** Each test runs once. `platformArgs` go to JUnit 5's launcher alone. */
export async function runTests(launch: TestLaunch, platformArgs: readonly string[]): Promise<TestResults> {
  const hasPlatform = hasJUnitPlatform(launch);
  const classes = await findTestClasses(launch);
  for (const warning of warningsOfUnrunTests(launch, classes)) launch.context.logger.warn(warning);
  if (!hasPlatform && !hasJUnit4(launch)) {
    const problem = `The classpath of task '${launch.context.task.path}' has no JUnit.`;
    throw new SlipwayError('INVALID_SETTING', `${problem} Add junit:junit or org.junit.jupiter:junit-jupiter to it.`);
  }

  const isJUnit4Apart = hasJUnit4(launch) && !hasVintageEngine(launch);
  const apart = classes.filter((test) => isJUnit4Apart && (test.isJUnit4 || (test.mayBeTest && !hasPlatform)));
  const others = classes.filter((test) => !apart.includes(test) && (test.isForPlatform || test.isJUnit4 || test.mayBeTest));
  const namesOf = (tests: typeof classes): string[] => tests.map(({ name }) => name);

  const results: TestResults[] = [];
  if (hasPlatform) results.push(await runJUnitPlatform(launch, namesOf(others), platformArgs));
  if (apart.length > 0) results.push(await runJUnit4(launch, namesOf(apart)));
  return { cases: results.flatMap(({ cases }) => cases), crashes: results.flatMap(({ crashes }) => crashes) };
}

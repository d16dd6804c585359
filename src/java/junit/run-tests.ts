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

  const tests = classes.filter(({ isJUnit4, isForPlatform, mayBeTest }) => isJUnit4 || isForPlatform || mayBeTest);
  const isJUnit4Apart = hasJUnit4(launch) && !hasVintageEngine(launch);
  const junit4Classes = tests.filter(({ isJUnit4 }) => isJUnit4 && isJUnit4Apart).map(({ name }) => name);
  const others = tests.map(({ name }) => name).filter((name) => !junit4Classes.includes(name));

  const results: TestResults[] = [];
  if (hasPlatform) results.push(await runJUnitPlatform(launch, others, platformArgs));
  const mustLoad = hasPlatform ? junit4Classes : [...others, ...junit4Classes];
  if (mustLoad.length > 0) results.push(await runJUnit4(launch, { mustLoad, junit4Classes }));
  return { cases: results.flatMap(({ cases }) => cases), crashes: results.flatMap(({ crashes }) => crashes) };
}

// Chooses the launchers that a test classpath calls for, and runs them.
import { SlipwayError } from '../../errors/slipway-error.js';
import { hasJUnitPlatform, hasVintageEngine, runJUnitPlatform } from './junit-platform.js';
import { hasJUnit4, runJUnit4 } from './junit4.js';
import type { TestLaunch, TestResults } from './test-launch.js';

/** Each test runs once. `platformArgs` go to JUnit 5's launcher alone. */
export async function runTests(launch: TestLaunch, platformArgs: readonly string[]): Promise<TestResults> {
  const hasPlatform = hasJUnitPlatform(launch);
  if (!hasPlatform && !hasJUnit4(launch)) {
    const problem = `The classpath of task '${launch.context.task.path}' has no JUnit.`;
    throw new SlipwayError('INVALID_SETTING', `${problem} Add junit:junit or org.junit.jupiter:junit-jupiter to it.`);
  }

  const results: TestResults[] = [];
  if (hasPlatform) results.push(await runJUnitPlatform(launch, platformArgs));
  if (hasJUnit4(launch) && !hasVintageEngine(launch)) results.push(await runJUnit4(launch));
  return {
    total: results.reduce((sum, { total }) => sum + total, 0),
    failures: results.flatMap(({ failures }) => failures),
  };
}

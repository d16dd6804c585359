// Runs JUnit 5 tests through the platform's console launcher.
import { join } from 'node:path';
import { joinSearchPath } from '../../builtins/processes/java-tools.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { compareText } from '../../files/paths.js';
import type { ModuleRequest } from '../../maven/coordinates.js';
import type { DependencyGraph } from '../../maven/resolution/graph.js';
import { parseXml, select } from '../../maven/xml.js';
import { crashed, type TestLaunch, type TestResults } from './test-launch.js';

const GROUP = 'org.junit.platform';
const LAUNCHER = `${GROUP}.console.ConsoleLauncher`;

/** The console launcher, in the version of the platform, if a graph holds an engine but no launcher. */
export function missingLauncher(graph: DependencyGraph): ModuleRequest | undefined {
  const engine = graph.find(({ id }) => id === `${GROUP}:junit-platform-engine`)?.found;
  if (!engine || graph.some(({ id }) => id?.startsWith(`${GROUP}:junit-platform-console`))) return undefined;
  return { group: GROUP, name: 'junit-platform-console', version: engine.module.version, classifier: '', type: '' };
}

/** Whether the platform can run. It throws if tests are written for it, but a part of it is missing. */
export function hasJUnitPlatform({ available, context }: TestLaunch): boolean {
  const lacks = (what: string, module: string): SlipwayError =>
    new SlipwayError(
      'INVALID_SETTING',
      `The classpath of task '${context.task.path}' has JUnit 5 without ${what}. Add ${module} to it.`,
    );
  if (
    available.has('org/junit/jupiter/api/Test.class') &&
    !available.has('org/junit/jupiter/engine/JupiterTestEngine.class')
  ) {
    throw lacks('its engine', 'org.junit.jupiter:junit-jupiter-engine');
  }
  if (!available.has('META-INF/services/org.junit.platform.engine.TestEngine')) return false;
  if (!available.has(`${LAUNCHER.replaceAll('.', '/')}.class`)) {
    throw lacks('its console launcher', `${GROUP}:junit-platform-console`);
  }
  return true;
}

/** Whether the platform runs the JUnit 4 tests too. */
export function hasVintageEngine({ available }: TestLaunch): boolean {
  return available.has('org/junit/vintage/engine/VintageTestEngine.class');
}

export async function runJUnitPlatform(launch: TestLaunch, extraArgs: readonly string[]): Promise<TestResults> {
  const { context, roots, available, includes, excludes, resultsDir } = launch;
  const hasSubcommands = [...available.keys()].some(
    (path) => path.startsWith('org/junit/platform/console/') && path.endsWith('/ExecuteTestsCommand.class'),
  );
  const ended = await launch.run(LAUNCHER, [
    ...(hasSubcommands ? ['execute'] : []),
    '--disable-ansi-colors',
    '--details=tree',
    `--reports-dir=${resultsDir}`,
    ...includes.map((pattern) => `--include-classname=${pattern}`),
    ...excludes.map((pattern) => `--exclude-classname=${pattern}`),
    // Without its summary, a run that passed would look like one that a test has ended.
    ...extraArgs.map((arg, index) =>
      /^--?details=none$/i.test(arg) || /^--?details=none$/i.test(`${extraArgs[index - 1]}=${arg}`)
        ? arg.replace(/none$/i, 'summary')
        : arg,
    ),
    `--scan-classpath=${joinSearchPath(context, roots)}`,
  ]);
  const cases = [];
  for (const name of (await context.fs.readdir(resultsDir))
    .map((entry) => entry.name)
    .filter((name) => /^TEST-.*\.xml$/.test(name))
    .sort(compareText)) {
    cases.push(
      ...select(
        await parseXml(await context.fs.readFile(join(resultsDir, name)), 'testsuite', join(resultsDir, name)),
        'testcase',
      ),
    );
  }
  const failures = cases.flatMap((test) =>
    [...select(test, 'failure'), ...select(test, 'error')].slice(0, 1).map(({ attributes: { type, message } }) => ({
      name: `${test.attributes.classname}.${test.attributes.name?.replace(/\(\)$/, '')}`,
      message: [type, message?.trim()].filter(Boolean).join(': '),
    })),
  );
  if (!/^Test run finished after/m.test(ended.output) || (ended.exitCode !== 0 && failures.length === 0)) {
    return crashed(LAUNCHER, ended);
  }
  return { total: cases.length, failures };
}

// Runs JUnit 5 tests through the platform's console launcher.
import { join } from 'node:path';
import { joinSearchPath } from '../../builtins/processes/java-tools.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { compareText } from '../../files/paths.js';
import type { ModuleRequest } from '../../maven/coordinates.js';
import type { DependencyGraph } from '../../maven/resolution/graph.js';
import { parseXml, select, type XmlElement } from '../../maven/xml.js';
import { crashed, type TestFailure, type TestLaunch, type TestResults } from './test-launch.js';

const GROUP = 'org.junit.platform';
const LAUNCHER = `${GROUP}.console.ConsoleLauncher`;

const ENGINE_SERVICES = 'META-INF/services/org.junit.platform.engine.TestEngine';
const JUPITER_API = 'org/junit/jupiter/api/Test.class';
const JUPITER_ENGINE = 'org/junit/jupiter/engine/JupiterTestEngine.class';
const VINTAGE_ENGINE = 'org/junit/vintage/engine/VintageTestEngine.class';
const LAUNCHER_CLASS = `${LAUNCHER.replaceAll('.', '/')}.class`;

const NO_DETAILS = /^--?details=none$/i;
const SUMMARY_LINE = /^Test run finished after/m;
const REPORT_FILE = /^TEST-.*\.xml$/;

/** The console launcher, in the version of the platform, if a graph holds an engine but no launcher. */
export function missingLauncher(graph: DependencyGraph): ModuleRequest | undefined {
  const engine = graph.find(({ id }) => id === `${GROUP}:junit-platform-engine`)?.found;
  const hasLauncher = graph.some(({ id }) => id?.startsWith(`${GROUP}:junit-platform-console`));
  if (!engine || hasLauncher) return undefined;
  return { group: GROUP, name: 'junit-platform-console', version: engine.module.version, classifier: '', type: '' };
}

/** Whether the platform can run. It throws if tests are written for it, but a part of it is missing. */
export function hasJUnitPlatform({ available, context }: TestLaunch): boolean {
  const lacks = (part: string, module: string): SlipwayError =>
    new SlipwayError(
      'INVALID_SETTING',
      `The classpath of task '${context.task.path}' has JUnit 5 without ${part}. Add ${module} to it.`,
    );

  if (available.has(JUPITER_API) && !available.has(JUPITER_ENGINE)) {
    throw lacks('its engine', 'org.junit.jupiter:junit-jupiter-engine');
  }
  if (!available.has(ENGINE_SERVICES)) return false;
  if (!available.has(LAUNCHER_CLASS)) throw lacks('its console launcher', `${GROUP}:junit-platform-console`);
  return true;
}

/** Whether the platform runs the JUnit 4 tests too. */
export function hasVintageEngine({ available }: TestLaunch): boolean {
  return available.has(VINTAGE_ENGINE);
}

export async function runJUnitPlatform(launch: TestLaunch, userArgs: readonly string[]): Promise<TestResults> {
  const exit = await launch.run(LAUNCHER, launcherArguments(launch, userArgs));
  const testCases = await readTestCases(launch);
  const failures = testCases.flatMap((testCase) => failureOf(testCase) ?? []);

  const hasFinished = SUMMARY_LINE.test(exit.output);
  const failedWithoutCause = exit.exitCode !== 0 && failures.length === 0;
  if (!hasFinished || failedWithoutCause) return crashed(LAUNCHER, exit);
  return { total: testCases.length, failures };
}

function launcherArguments(launch: TestLaunch, userArgs: readonly string[]): string[] {
  const { context, roots, includes, excludes, resultsDir } = launch;
  return [
    ...(hasSubcommands(launch) ? ['execute'] : []),
    '--disable-ansi-colors',
    '--details=tree',
    `--reports-dir=${resultsDir}`,
    ...includes.map((pattern) => `--include-classname=${pattern}`),
    ...excludes.map((pattern) => `--exclude-classname=${pattern}`),
    ...keepingSummary(userArgs),
    `--scan-classpath=${joinSearchPath(context, roots)}`,
  ];
}

/** Newer launchers take a command before their options. Its class has moved between packages. */
function hasSubcommands({ available }: TestLaunch): boolean {
  return [...available.keys()].some(
    (path) => path.startsWith('org/junit/platform/console/') && path.endsWith('/ExecuteTestsCommand.class'),
  );
}

/** `--details=none` drops the summary, without which a run that passed looks like one that a test has ended. */
function keepingSummary(args: readonly string[]): string[] {
  return args.map((arg, index) => {
    const asValueOfPrevious = `${args[index - 1]}=${arg}`;
    const dropsSummary = NO_DETAILS.test(arg) || NO_DETAILS.test(asValueOfPrevious);
    return dropsSummary ? arg.replace(/none$/i, 'summary') : arg;
  });
}

/** The launcher writes one report for each engine. */
async function readTestCases({ context: { fs }, resultsDir }: TestLaunch): Promise<XmlElement[]> {
  const names = (await fs.readdir(resultsDir)).map(({ name }) => name);
  const reports = names.filter((name) => REPORT_FILE.test(name)).sort(compareText);

  const suites: XmlElement[] = [];
  for (const name of reports) {
    const path = join(resultsDir, name);
    suites.push(await parseXml(await fs.readFile(path), 'testsuite', path));
  }
  return suites.flatMap((suite) => select(suite, 'testcase'));
}

function failureOf(testCase: XmlElement): TestFailure | undefined {
  const [problem] = [...select(testCase, 'failure'), ...select(testCase, 'error')];
  if (!problem) return undefined;

  const { classname, name } = testCase.attributes;
  const { type, message } = problem.attributes;
  const method = name?.replace(/\(\)$/, '');
  return { name: `${classname}.${method}`, message: [type, message?.trim()].filter(Boolean).join(': ') };
}

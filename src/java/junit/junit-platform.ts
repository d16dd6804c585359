// Runs JUnit 5 tests through the platform's console launcher.
import { joinSearchPath } from '../../builtins/processes/java-tools.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { ModuleRequest } from '../../maven/coordinates.js';
import type { DependencyGraph } from '../../maven/resolution/graph.js';
import type { TestLaunch, TestResults } from './test-launch.js';

const GROUP = 'org.junit.platform';
const LAUNCHER = `${GROUP}.console.ConsoleLauncher`;

const ENGINE_SERVICES = 'META-INF/services/org.junit.platform.engine.TestEngine';
const JUPITER_API = 'org/junit/jupiter/api/Test.class';
const JUPITER_ENGINE = 'org/junit/jupiter/engine/JupiterTestEngine.class';
const VINTAGE_ENGINE = 'org/junit/vintage/engine/VintageTestEngine.class';
const LAUNCHER_CLASS = `${LAUNCHER.replaceAll('.', '/')}.class`;

/** The launcher refuses to scan the classpath as well. */
const SELECTOR = /^(--select\b|-[cmp](=|$))/;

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

/** The launcher finds the tests itself. */
export function runJUnitPlatform(
  launch: TestLaunch,
  mustLoad: readonly string[],
  userArgs: readonly string[],
): Promise<TestResults> {
  return launch.run({ mustLoad, launcher: { mainClass: LAUNCHER, args: launcherArguments(launch, userArgs) } });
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
    ...userArgs,
    ...(userArgs.some((arg) => SELECTOR.test(arg)) ? [] : [`--scan-classpath=${joinSearchPath(context, roots)}`]),
  ];
}

/** Newer launchers take a command before their options. Its class has moved between packages. */
function hasSubcommands({ available }: TestLaunch): boolean {
  return [...available.keys()].some(
    (path) => path.startsWith('org/junit/platform/console/') && path.endsWith('/ExecuteTestsCommand.class'),
  );
}

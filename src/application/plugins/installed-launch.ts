// What `run` needs in order to start an installed application as its script would.
import { resolve } from 'node:path';
import { perRun } from '../../tasks/per-run.js';
import type { ProcessTask } from '../../builtins/processes/process-task.js';
import { Sync } from '../../builtins/files/sync.js';
import { textRecord } from '../../tasks/task-settings.js';
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { Project } from '../../project/project.js';
import type { StartScriptDetails } from '../../scripts/details.js';
import { resolveOption } from '../../scripts/launch-argument.js';
import type { Launch } from '../../scripts/launch.js';
import type { ProgramDistributionSpec } from '../program/program-spec.js';

interface InstalledLaunch<T> {
  readonly details: T;
  /** The default options, and then the user's. */
  readonly options: readonly string[];
  /** Makes a path in the home absolute. */
  readonly inHome: (path: string) => string;
}

/** Makes `run` depend on the install, and gives the function that works out its launch, once in each run. */
export function prepareRun<T extends StartScriptDetails>(
  project: Project,
  run: ProcessTask,
  app: ProgramDistributionSpec<T>,
  launchOf: (details: T) => Launch,
): (context: object) => Promise<InstalledLaunch<T>> {
  const install = project.tasks.named('installDist', Sync);
  run.group = 'application';
  run.description = 'Installs the application and starts it.';
  run.dependsOn(install);
  return perRun(async (context) => {
    const details = (await app.launches(context)).launchers[0]!;
    const { options, optionVariables } = launchOf(details);
    const appHome = install.get().destinationDir;
    const env = {
      ...context.environment.variables,
      ...Object.fromEntries(textRecord(run, 'environment', run.environment)),
    };
    const words = optionVariables.flatMap((name) => splitWords(name, env[name] ?? '', context.environment.platform));
    return {
      details,
      options: [...options.map((option) => resolveOption(option, { appHome, env })), ...words],
      inHome: (path) => resolve(appHome, path),
    };
  });
}

/** Splits an options variable by the rules of the platform's start script. */
function splitWords(name: string, text: string, platform: string): string[] {
  const pieces =
    platform === 'win32'
      ? /(?<gap>[ \t\r\n]+)|"(?<double>[^"]*)"|\\(?<escaped>")|(?<open>")|./gs
      : /(?<gap>[ \t\r\n]+)|'(?<single>[^']*)'|"(?<double>(?:[^"\\]|\\.)*)"|\\(?<escaped>.)|(?<open>["'])|./gs;
  const words: (string | undefined)[] = [undefined];
  for (const match of text.matchAll(pieces)) {
    const { gap, single, double, escaped, open } = match.groups!;
    if (open) {
      throw new SlipwayError('INVALID_SETTING', `The variable ${name} has a quote that is not closed: ${show(text)}.`);
    }
    const quoted = platform === 'win32' ? double : double?.replace(/\\(?:\n|([\\"$`]))/g, '$1');
    if (gap) words.push(undefined);
    else if (escaped !== '\n') words.push((words.pop() ?? '') + (single ?? quoted ?? escaped ?? match[0]));
  }
  return words.filter((word) => word !== undefined);
}

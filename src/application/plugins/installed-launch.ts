// What `run` needs in order to start an installed application as its script would.
import { resolve } from 'node:path';
import { perRun } from '../../tasks/per-run.js';
import type { ProcessTask } from '../../builtins/processes/process-task.js';
import { Sync } from '../../builtins/files/sync.js';
import { textRecord } from '../../tasks/task-settings.js';
import type { Project } from '../../project/project.js';
import type { StartScriptDetails } from '../../scripts/details.js';
import { resolveOption } from '../../scripts/launch-argument.js';
import type { Launch } from '../../scripts/launch.js';
import type { ProgramDistributionSpec } from '../program/program-spec.js';
import { splitWords } from './option-words.js';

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
    const { launchers } = await app.launches(context);
    const details = launchers[0]!;
    const { options, optionVariables } = launchOf(details);
    const appHome = install.get().destinationDir;
    const env = {
      ...context.environment.variables,
      ...Object.fromEntries(textRecord(run, 'environment', run.environment)),
    };

    const { platform } = context.environment;
    const defaults = options.map((option) => resolveOption(option, { appHome, env }));
    const users = optionVariables.flatMap((name) => splitWords(name, env[name] ?? '', platform));
    return { details, options: [...defaults, ...users], inHome: (path) => resolve(appHome, path) };
  });
}

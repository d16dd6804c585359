// What `run` needs in order to start an installed application as its script would.
import { resolve } from 'node:path';
import { perRun } from '../../tasks/per-run.js';
import type { ProcessTask } from '../../builtins/processes/process-task.js';
import { Sync } from '../../builtins/files/sync.js';
import { textRecord } from '../../tasks/task-settings.js';
import type { Project } from '../../project/project.js';
import type { StartScriptDetails } from '../../scripts/details.js';
import { resolveOption, type LaunchOption } from '../../scripts/launch-argument.js';
import type { Launch } from '../../scripts/launch.js';
import type { ProgramDistributionSpec } from '../program/program-spec.js';
import { splitWords } from './option-words.js';

export interface InstalledLaunch<T> {
  readonly details: T;
  /** The default options, and then the user's, without empty ones. */
  readonly options: readonly string[];
  readonly defaultArgs: readonly string[];
  /** The default variables that the caller has left unset. */
  readonly defaultVariables: Readonly<Record<string, string>>;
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
    const { platform, variables } = context.environment;
    const env = { ...variables, ...Object.fromEntries(textRecord(run, 'environment', run.environment)) };

    const defaultVariables: Record<string, string> = {};
    for (const [name, value] of Object.entries(details.defaultEnvironment ?? {})) {
      if (isSet(name, env, platform)) continue;
      defaultVariables[name] = resolveOption(value, { appHome, env });
      env[name] = defaultVariables[name];
    }

    const resolveAll = (list: readonly LaunchOption[]): string[] =>
      list.map((option) => resolveOption(option, { appHome, env }));
    const users = optionVariables.flatMap((name) => splitWords(name, env[name] ?? '', platform));
    return {
      details,
      options: [...resolveAll(options), ...users].filter((option) => option !== ''),
      defaultArgs: resolveAll(details.defaultArgs ?? []),
      defaultVariables,
      inHome: (path) => resolve(appHome, path),
    };
  });
}

/** Windows ignores the case of names. */
function isSet(name: string, env: Readonly<Record<string, string | undefined>>, platform: string): boolean {
  const fold = (text: string): string => (platform === 'win32' ? text.toUpperCase() : text);
  return Object.entries(env).some(([other, value]) => value !== undefined && fold(other) === fold(name));
}

import { resolve } from 'node:path';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { checkBoolean } from '../../checks/values.js';
import { FileCollection } from '../../files/file-collection.js';
import { displayPath } from '../../files/paths.js';
import { compute, perStage, type Computed } from '../../tasks/per-run.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { checkText, pathSetting, settingOf } from '../../tasks/task-settings.js';
import { commandLineOf, findProgram, type CommandLine, type Program } from './command-line.js';
import { localProgramsIn, versionOf } from './local-programs.js';
import { ProcessTask } from './process-task.js';

const RULES: SettingRules<Exec> = {
  refused: { commandLine: 'executable and args' },
  guesses: {
    command: 'executable and args',
    cmd: 'executable and args',
    program: 'executable',
    file: 'executable',
    script: 'executable, with shell = true',
    local: 'preferLocal',
    npx: 'preferLocal',
  },
};

/**
 * Runs a program.
 *
 * @example
 * ```ts
 * project.tasks.register('tag', Exec, (exec) => {
 *   exec.executable = 'git';
 *   exec.args = ['tag', () => `v${project.version}`];
 * });
 * ```
 */
export class Exec extends ProcessTask {
  /** A name to find on the `PATH`, or a path, which starts at the project's folder. With `shell`, a command line. */
  executable: Computed<string | undefined>;
  /** Hands `executable` to `/bin/sh`, or to `cmd.exe` on Windows. `args` are quoted and added at its end. */
  shell = false;
  /**
   * Looks for the program in `node_modules/.bin` first, from the working folder upwards, and puts those folders on its
   * `PATH`. The version of its package is then an input.
   */
  preferLocal = false;

  readonly #program = perStage(async (context) => {
    const executable = checkText(this, 'executable', await compute(this.executable, context));
    const program = await findProgram(context, {
      executable,
      shell: checkBoolean(settingOf(this, 'shell'), this.shell),
      preferLocal: checkBoolean(settingOf(this, 'preferLocal'), this.preferLocal),
      cwd: () => resolve(context.dir, pathSetting(this, 'workingDir', this.workingDir)),
    });
    return { ...program, name: program.kind === 'path' ? displayPath(context.dir, program.command) : executable };
  });

  /** Creates the task, with its settings declared as inputs. */
  constructor(name: string) {
    super(name);
    const { forInputs } = this.#program;
    const programFile = FileCollection.deferred(async (context) => {
      const { command, kind } = await forInputs(context);
      return kind === 'path' ? [command] : [];
    });
    this.inputs
      .contents(programFile)
      .setting('executable', async (context) => (await forInputs(context)).name)
      .setting('shell', () => this.shell)
      .setting('installed version', async (context) => installedVersions(context, await forInputs(context)));
    guardSettings(this, Exec, RULES, arguments.length);
  }

  /** @internal */
  protected override async commandFor(context: TaskContext, args: string[]): Promise<CommandLine> {
    return commandLineOf(context, await this.#program.forAction(context), args, settingOf(this, 'args'));
  }
}

/** Those of the installed packages whose programs are named. Gives nothing without `preferLocal`. */
async function installedVersions(context: TaskContext, program: Program): Promise<string[] | undefined> {
  const { kind, command, localFolders } = program;
  if (!localFolders) return undefined;
  if (kind === 'local') return [await versionOf(context.fs, command)];

  const named = kind === 'line' ? await localProgramsIn(context, command, localFolders) : [];
  return Promise.all(Array.from(named.values(), (file) => versionOf(context.fs, file)));
}

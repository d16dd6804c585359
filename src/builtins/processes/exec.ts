import { basename, resolve } from 'node:path';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { checkBoolean, invalidSetting } from '../../checks/values.js';
import { FileCollection } from '../../files/file-collection.js';
import { displayPath } from '../../files/paths.js';
import { compute, perStage, type Computed } from '../../tasks/per-run.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { checkText, settingOf } from '../../tasks/task-settings.js';
import { ProcessTask, type CommandLine } from './process-task.js';

const RULES: SettingRules<Exec> = {
  refused: { commandLine: 'executable and args' },
  guesses: {
    command: 'executable and args',
    cmd: 'executable and args',
    program: 'executable',
    file: 'executable',
    script: 'executable, with shell = true',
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

  readonly #program = perStage(async (context) => {
    const executable = checkText(this, 'executable', await compute(this.executable, context));
    const usesShell = checkBoolean(settingOf(this, 'shell'), this.shell);
    const isPath = !usesShell && basename(executable) !== executable;
    return { command: isPath ? resolve(context.dir, executable) : executable, isPath };
  });

  /** Creates the task, with its settings declared as inputs. */
  constructor(name: string) {
    super(name);
    const { forInputs } = this.#program;
    const programFile = FileCollection.deferred(async (context) => {
      const { command, isPath } = await forInputs(context);
      return isPath ? [command] : [];
    });
    this.inputs
      .contents(programFile)
      .property('executable', async (context) => displayPath(context.dir, (await forInputs(context)).command))
      .property('shell', () => this.shell);
    guardSettings(this, Exec, RULES, arguments.length);
  }

  /** @internal */
  protected override async commandFor(context: TaskContext, args: string[]): Promise<CommandLine> {
    const { command } = await this.#program.forAction(context);
    if (!this.shell) return { command, args };

    const isWindows = context.environment.platform === 'win32';
    const setting = `With a shell on Windows, each of ${settingOf(this, 'args')}`;
    const quoted = args.map((arg) => (isWindows ? quoteForCmd(setting, arg) : quoteForSh(arg)));
    return { command: [command.trimEnd(), ...quoted].join(' '), args: [], shell: true };
  }
}

export function quoteForCmd(setting: string, arg: string): string {
  // cmd.exe has no way to hide these within quotes.
  if (/["%\r\n]/.test(arg)) throw invalidSetting(setting, 'free of ", % and line ends', arg);
  // Backslashes at the end are doubled, or the last would escape the closing quote.
  return `"${arg.replace(/\\+$/, '$&$&')}"`;
}

function quoteForSh(arg: string): string {
  return `'${arg.replaceAll("'", `'\\''`)}'`;
}

import { basename, resolve } from 'node:path';
import { checkBoolean, invalidSetting } from '../../checks/values.js';
import { refuseAssignments } from '../../checks/settings-guards.js';
import { FileCollection } from '../../files/file-collection.js';
import { displayPath } from '../../files/paths.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { compute, perStage, type Computed } from '../../tasks/per-run.js';
import { ProcessTask, type CommandLine } from './process-task.js';
import { checkText, settingOf } from '../../tasks/task-settings.js';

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
  static {
    refuseAssignments(this.prototype, { commandLine: 'executable and args' });
  }

  /** A name to find on the `PATH`, or a path, which starts at the project's folder. With `shell`, a command line. */
  executable: Computed<string | undefined>;
  /** Hands `executable` to `/bin/sh`, or to `cmd.exe` on Windows. `args` are quoted and added at its end. */
  shell = false;

  readonly #program = perStage(async (context) => {
    const executable = checkText(this, 'executable', await compute(this.executable, context));
    const isPath = !checkBoolean(settingOf(this, 'shell'), this.shell) && basename(executable) !== executable;
    return { command: isPath ? resolve(context.dir, executable) : executable, isPath };
  });

  /** Creates the task, with its settings declared as inputs. */
  constructor(name: string) {
    super(name);
    const { forInputs } = this.#program;
    this.inputs
      .files(
        FileCollection.deferred((context) =>
          forInputs(context).then(({ command, isPath }) => (isPath ? [command] : [])),
        ),
      )
      .property('executable', async (context) => displayPath(context.dir, (await forInputs(context)).command))
      .property('shell', () => this.shell);
  }

  /** @internal */
  protected override async commandFor(context: TaskContext, args: string[]): Promise<CommandLine> {
    const { command } = await this.#program.forAction(context);
    if (!this.shell) return { command, args };
    return {
      command: [command.trimEnd(), ...args.map((arg) => this.#quote(arg, context.environment.platform))].join(' '),
      args: [],
      shell: true,
    };
  }

  #quote(arg: string, platform: string): string {
    if (platform !== 'win32') return `'${arg.replaceAll("'", `'\\''`)}'`;
    // cmd.exe has no way to hide these within quotes.
    if (/["%\r\n]/.test(arg)) {
      throw invalidSetting(
        `With a shell on Windows, each of ${settingOf(this, 'args')}`,
        'free of ", % and line ends',
        arg,
      );
    }
    return `"${arg.replace(/\\+$/, '$&$&')}"`;
  }
}

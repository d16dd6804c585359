import { resolve } from 'node:path';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { invalidSetting } from '../../checks/values.js';
import type { Lazy } from '../../files/lazy.js';
import { relativePath } from '../../files/paths.js';
import { compute, perStage, type Computed } from '../../tasks/per-run.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { pathSetting, settingOf, type SettingValue } from '../../tasks/task-settings.js';
import { Task } from '../../tasks/task.js';
import type { CommandLine } from './command-line.js';
import type { OutputListener } from './process-output.js';
import {
  checkArguments,
  checkHandling,
  checkInput,
  checkListener,
  checkVariables,
  GUESSES_IN_PROGRAMS,
  type SettingNamer,
} from './program-settings.js';
import { runProcess, type ProcessOptions } from './run-process.js';

/** An argument, or a function that gives one or several when the task's turn comes. */
export type Argument = Computed<string | readonly string[]>;

const RULES: SettingRules<ProcessTask> = {
  refused: { standardOutput: 'onOutput', errorOutput: 'onOutput' },
  guesses: { ...GUESSES_IN_PROGRAMS, arguments: 'args' },
};

/**
 * What `Exec` and `JavaExec` share. The program's output is logged line by line as it comes, and cancellation ends it
 * with its children. Its settings count as inputs, so a task that declares its outputs and the files it reads can be up
 * to date.
 */
export abstract class ProcessTask extends Task {
  /** The program's arguments. Each arrives as it is written. */
  args: Argument[] = [];
  /** The program's working folder; by default the project's. */
  workingDir: Lazy<string> = '.';
  /** Variables to set on top of the inherited ones; `undefined` removes one. */
  environment: Record<string, SettingValue> = {};
  /** What the program reads; by default nothing. */
  standardInput: Computed<string | Uint8Array | undefined>;
  /** Connects the program to this process's own input and output, for one that talks to the user. */
  inheritStdio = false;
  /** Whether any exit code is success. */
  ignoreExitValue = false;
  /** Takes the output in place of the logger, which gets standard output at `quiet` and error output at `error`. */
  onOutput: OutputListener | undefined;
  /** Is told the exit code, if that is 0 or `ignoreExitValue` is set. */
  onExit: ((exitCode: number) => unknown) | undefined;

  readonly #nameOf: SettingNamer = (name) => settingOf(this, name);
  readonly #settings = perStage(async (context) => ({
    args: await flatArguments(context, 'args', this.args),
    cwd: resolve(context.dir, pathSetting(this, 'workingDir', this.workingDir)),
    environment: checkVariables(this.#nameOf, this.environment),
    input: checkInput(this.#nameOf, await compute(this.standardInput, context)),
  }));

  /** Creates the task, with its settings declared as inputs. */
  constructor(name: string) {
    super(name);
    const { forInputs } = this.#settings;
    this.inputs
      .setting('args', async (context) => (await forInputs(context)).args)
      .setting('workingDir', async (context) => relativePath(context.dir, (await forInputs(context)).cwd))
      .setting('environment', async (context) => Object.entries((await forInputs(context)).environment))
      .setting('standardInput', async (context) => (await forInputs(context)).input)
      .setting('ignoreExitValue', () => this.ignoreExitValue)
      .code('onOutput', () => this.onOutput)
      .code('onExit', () => this.onExit);
    guardSettings(this, ProcessTask, RULES);
  }

  /** @internal */
  protected abstract commandFor(context: TaskContext, args: string[]): Promise<CommandLine>;

  /** Runs the program to its end. */
  protected override async action(context: TaskContext): Promise<void> {
    const exitCode = await runProcess(context, await this.processOptionsFor(context));
    await this.onExit?.(exitCode);
  }

  /** @internal */
  protected async processOptionsFor(context: TaskContext): Promise<ProcessOptions> {
    const { args, cwd, environment, input } = await this.#settings.forAction(context);
    const { inheritStdio, ignoreExitValue, onOutput } = this;
    const handling = checkHandling(this.#nameOf, { inheritStdio, ignoreExitValue, onOutput, input });
    checkListener(this.#nameOf('onExit'), this.onExit);

    const command = await this.commandFor(context, args);
    return { ...command, ...handling, cwd, environment: { ...environment, ...command.environment } };
  }
}

/** The values of a list of arguments, which is the setting `name` of the context's task. */
export async function flatArguments(context: TaskContext, name: string, given: Argument[]): Promise<string[]> {
  const setting = settingOf(context.task, name);
  if (!Array.isArray(given)) throw invalidSetting(setting, 'a list', given);

  const values: (string | readonly string[])[] = [];
  for (const argument of given) values.push(await compute(argument, context));
  return checkArguments(setting, values.flat());
}

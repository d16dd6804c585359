import { resolve } from 'node:path';
import { isUint8Array } from 'node:util/types';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { checkBoolean, invalidSetting } from '../../checks/values.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { Lazy } from '../../files/lazy.js';
import { relativePath } from '../../files/paths.js';
import { compute, perStage, type Computed } from '../../tasks/per-run.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { pathSetting, settingOf, textRecord, type SettingValue } from '../../tasks/task-settings.js';
import { Task } from '../../tasks/task.js';
import type { OutputListener } from './process-output.js';
import { runProcess, type ProcessOptions } from './run-process.js';

/** An argument, or a function that gives one or several when the task's turn comes. */
export type Argument = Computed<string | readonly string[]>;

/** Its variables are set on top of the task's. */
export type CommandLine = Pick<ProcessOptions, 'command' | 'args' | 'shell' | 'environment'>;

const RULES: SettingRules<ProcessTask> = {
  refused: { standardOutput: 'onOutput', errorOutput: 'onOutput' },
  guesses: {
    cwd: 'workingDir',
    dir: 'workingDir',
    workingDirectory: 'workingDir',
    env: 'environment',
    arguments: 'args',
    input: 'standardInput',
    stdin: 'standardInput',
    stdio: 'inheritStdio',
    stdout: 'onOutput',
    stderr: 'onOutput',
    reject: 'ignoreExitValue',
    ignoreExitCode: 'ignoreExitValue',
  },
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

  readonly #settings = perStage(async (context) => ({
    args: await flatArguments(context, 'args', this.args),
    cwd: resolve(context.dir, pathSetting(this, 'workingDir', this.workingDir)),
    environment: Object.fromEntries(this.#variables()),
    input: this.#checkInput(await compute(this.standardInput, context)),
  }));

  /** Creates the task, with its settings declared as inputs. */
  constructor(name: string) {
    super(name);
    const { forInputs } = this.#settings;
    this.inputs
      .property('args', async (context) => (await forInputs(context)).args)
      .property('workingDir', async (context) => relativePath(context.dir, (await forInputs(context)).cwd))
      .property('environment', async (context) => Object.entries((await forInputs(context)).environment))
      .property('standardInput', async (context) => (await forInputs(context)).input)
      .property('ignoreExitValue', () => this.ignoreExitValue)
      .code('onOutput', () => this.onOutput)
      .code('onExit', () => this.onExit);
    guardSettings(this, ProcessTask, RULES);
  }

  /** @internal */
  protected abstract commandFor(context: TaskContext, args: string[]): Promise<CommandLine>;

  /** Runs the program to its end. */
  protected override async action(context: TaskContext): Promise<void> {
    const { args, ...settings } = await this.#settings.forAction(context);
    this.#checkHandling(settings.input);

    const { inheritStdio, ignoreExitValue, onOutput } = this;
    const command = await this.commandFor(context, args);
    const environment = { ...settings.environment, ...command.environment };
    const handling = { inheritStdio, ignoreExitValue, onOutput };
    const exitCode = await runProcess(context, { ...command, ...settings, environment, ...handling });
    await this.onExit?.(exitCode);
  }

  /** Checks the settings that say what to do with the program's streams and its exit code. */
  #checkHandling(input: string | Uint8Array | undefined): void {
    checkBoolean(settingOf(this, 'inheritStdio'), this.inheritStdio);
    checkBoolean(settingOf(this, 'ignoreExitValue'), this.ignoreExitValue);
    for (const name of ['onOutput', 'onExit'] as const) {
      if (this[name] !== undefined && typeof this[name] !== 'function') {
        throw invalidSetting(settingOf(this, name), 'a function', this[name]);
      }
    }
    if (this.inheritStdio && input !== undefined) {
      throw invalidSetting(settingOf(this, 'inheritStdio'), 'false while standardInput is set', true);
    }
  }

  #variables(): [name: string, value: string | undefined][] {
    const variables = textRecord(this, 'environment', this.environment);
    for (const [name, value] of variables) {
      // Windows has names that start with '='.
      if (!/^=?[^=\0]+$/.test(name)) {
        throw invalidSetting(`Each name in ${settingOf(this, 'environment')}`, "text without '=' or NUL", name);
      }
      // The value may be a secret, so it is not shown.
      if (value?.includes('\0')) {
        throw new SlipwayError(
          'INVALID_SETTING',
          `${settingOf(this, `environment['${name}']`)} holds a NUL, which no variable can.`,
        );
      }
    }
    return variables;
  }

  #checkInput(input: string | Uint8Array | undefined): typeof input {
    if (input === undefined || typeof input === 'string' || isUint8Array(input)) return input;
    throw invalidSetting(
      settingOf(this, 'standardInput'),
      "text or bytes (set inheritStdio to pass on this process's own input)",
      input,
    );
  }
}

/** The values of a list of arguments, which is the setting `name` of the context's task. */
export async function flatArguments(context: TaskContext, name: string, given: Argument[]): Promise<string[]> {
  const setting = settingOf(context.task, name);
  if (!Array.isArray(given)) throw invalidSetting(setting, 'a list', given);

  const values: (string | readonly string[])[] = [];
  for (const argument of given) values.push(await compute(argument, context));

  const args = values.flat();
  for (const arg of args) {
    if (typeof arg !== 'string' || arg.includes('\0')) {
      throw invalidSetting(`Each of ${setting}`, 'a string without NUL', arg);
    }
  }
  return args;
}

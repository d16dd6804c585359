// Checks the settings that the tasks for programs share with `runProgram`.
import { isUint8Array } from 'node:util/types';
import { checkBoolean, invalidSetting } from '../../checks/values.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { textEntries, type SettingValue } from '../../tasks/task-settings.js';
import type { ProcessOptions } from './run-process.js';

/** Gives the words in which a message names a setting. */
export type SettingNamer = (name: string) => string;

type Handling = Required<Pick<ProcessOptions, 'inheritStdio' | 'ignoreExitValue'>> &
  Pick<ProcessOptions, 'onOutput' | 'input'>;

/** What other tools call them. */
export const GUESSES_IN_PROGRAMS = {
  cwd: 'workingDir',
  dir: 'workingDir',
  workingDirectory: 'workingDir',
  env: 'environment',
  input: 'standardInput',
  stdin: 'standardInput',
  stdio: 'inheritStdio',
  stdout: 'onOutput',
  stderr: 'onOutput',
  reject: 'ignoreExitValue',
  ignoreExitCode: 'ignoreExitValue',
};

export function checkArguments(setting: string, args: readonly string[]): string[] {
  for (const arg of args) {
    if (typeof arg !== 'string' || arg.includes('\0')) {
      throw invalidSetting(`Each of ${setting}`, 'a string without NUL', arg);
    }
  }
  return [...args];
}

export function checkVariables(
  nameOf: SettingNamer,
  environment: Readonly<Record<string, SettingValue>>,
): Record<string, string | undefined> {
  const variables = textEntries(nameOf, 'environment', environment);
  for (const [name, value] of variables) {
    // Windows has names that start with '='.
    if (!/^=?[^=\0]+$/.test(name)) {
      throw invalidSetting(`Each name in ${nameOf('environment')}`, "text without '=' or NUL", name);
    }
    // The value may be a secret, so it is not shown.
    if (value?.includes('\0')) {
      const setting = nameOf(`environment['${name}']`);
      throw new SlipwayError('INVALID_SETTING', `${setting} holds a NUL, which no variable can.`);
    }
  }
  return Object.fromEntries(variables);
}

export function checkInput(nameOf: SettingNamer, input: ProcessOptions['input']): ProcessOptions['input'] {
  if (input === undefined || typeof input === 'string' || isUint8Array(input)) return input;
  const expected = "text or bytes (set inheritStdio to pass on this process's own input)";
  throw invalidSetting(nameOf('standardInput'), expected, input);
}

/** Checks the settings that say what to do with the program's streams and its exit code. */
export function checkHandling(nameOf: SettingNamer, handling: Handling): Handling {
  const { inheritStdio, ignoreExitValue, onOutput, input } = handling;
  checkBoolean(nameOf('inheritStdio'), inheritStdio);
  checkBoolean(nameOf('ignoreExitValue'), ignoreExitValue);
  checkListener(nameOf('onOutput'), onOutput);
  if (inheritStdio && input !== undefined) {
    throw invalidSetting(nameOf('inheritStdio'), 'false while standardInput is set', true);
  }
  return handling;
}

export function checkListener(setting: string, listener: unknown): void {
  if (listener !== undefined && typeof listener !== 'function') throw invalidSetting(setting, 'a function', listener);
}

import { resolve } from 'node:path';
import type { Adapters } from '../../adapters/adapters.js';
import { checkBoolean, checkFilled, checkOptions, invalidSetting, isList } from '../../checks/values.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { completeContext } from '../../files/complete-context.js';
import type { FileContext } from '../../files/file-context.js';
import { taskRunOf } from '../../steps/task-run.js';
import type { SettingValue } from '../../tasks/task-settings.js';
import { commandLineOf, findProgram } from './command-line.js';
import type { OutputListener } from './process-output.js';
import { checkArguments, checkHandling, checkInput, checkVariables, GUESSES_IN_PROGRAMS } from './program-settings.js';
import { runProcess } from './run-process.js';

/** The options of {@link runProgram}. Each means what it does on {@link Exec}. */
export interface ProgramOptions {
  /** The program's working folder; by default the context's. */
  readonly workingDir?: string;
  /** Variables to set on top of the inherited ones; `undefined` removes one. */
  readonly environment?: Readonly<Record<string, SettingValue>>;
  /** What the program reads; by default nothing. */
  readonly standardInput?: string | Uint8Array;
  /** Looks for the program in `node_modules/.bin` first. */
  readonly preferLocal?: boolean;
  /** Makes the executable a line for the system's shell. */
  readonly shell?: boolean;
  /** Connects the program to this process's own input and output. The result then holds no output. */
  readonly inheritStdio?: boolean;
  /** Whether any exit code is success. */
  readonly ignoreExitValue?: boolean;
  /** Takes the output in place of the logger. */
  readonly onOutput?: OutputListener;
}

/** What {@link runProgram} gives. */
export interface ProgramResult {
  /** It is 0, unless `ignoreExitValue` is set. */
  readonly exitCode: number;
  /** All of the standard output as UTF-8 text, with its last line end. */
  readonly stdout: string;
  /** All of the error output, likewise. */
  readonly stderr: string;
}

const OPTIONS = [
  'workingDir',
  'environment',
  'standardInput',
  'preferLocal',
  'shell',
  'inheritStdio',
  'ignoreExitValue',
  'onOutput',
];

/**
 * Runs a program from an action. It logs, is cancelled and fails as {@link Exec} does, and ends with the task at the
 * latest. Nothing that it is given becomes an input of the task.
 *
 * @example
 * ```ts
 * task.doLast(async (context) => {
 *   const { stdout } = await runProgram(context, 'git', ['rev-parse', 'HEAD']);
 *   await context.fs.writeFile('build/commit.txt', stdout);
 * });
 * ```
 */
export function runProgram(
  context: Partial<FileContext> & { readonly adapters?: Partial<Adapters> },
  executable: string,
  args: readonly string[] = [],
  options: ProgramOptions = {},
): Promise<ProgramResult> {
  const program = runToItsEnd(context, executable, args, options);
  const run = typeof context === 'object' && context !== null ? taskRunOf(context) : undefined;
  return run ? run.programs.track(executable, program) : program;
}

async function runToItsEnd(
  given: Partial<FileContext>,
  executable: string,
  args: readonly string[],
  options: ProgramOptions,
): Promise<ProgramResult> {
  const context = completeContext(given);
  if (!isList(args)) throw invalidSetting(nameOf('args'), 'a list', args);
  checkOptionNames(options);

  const { workingDir = '.', environment = {}, shell = false, preferLocal = false } = options;
  const { inheritStdio = false, ignoreExitValue = false, onOutput } = options;
  const input = checkInput(nameOf, options.standardInput);
  const handling = checkHandling(nameOf, { inheritStdio, ignoreExitValue, onOutput, input });
  const cwd = resolve(context.dir, checkFilled(nameOf('workingDir'), workingDir));
  const program = await findProgram(context, {
    executable: checkFilled(nameOf('executable'), executable),
    shell: checkBoolean(nameOf('shell'), shell),
    preferLocal: checkBoolean(nameOf('preferLocal'), preferLocal),
    cwd: () => cwd,
  });

  const chunks = { stdout: [] as Uint8Array[], stderr: [] as Uint8Array[] };
  const exitCode = await runProcess(context, {
    ...commandLineOf(context, program, checkArguments(nameOf('args'), args), nameOf('args')),
    ...handling,
    cwd,
    environment: checkVariables(nameOf, environment),
    onChunk: (chunk, stream) => chunks[stream].push(Buffer.from(chunk)),
  });
  return { exitCode, stdout: Buffer.concat(chunks.stdout).toString(), stderr: Buffer.concat(chunks.stderr).toString() };
}

function checkOptionNames(options: ProgramOptions): void {
  for (const [guess, name] of Object.entries(GUESSES_IN_PROGRAMS)) {
    if (Object.hasOwn(options ?? {}, guess)) {
      throw new SlipwayError('INVALID_SETTING', `runProgram has no option '${guess}'. Use ${name}.`);
    }
  }
  checkOptions('runProgram', options, OPTIONS);
}

function nameOf(setting: string): string {
  return `${setting} of runProgram`;
}

// Runs a program for a task, and turns its failures into errors.
import { basename } from 'node:path';
import type { ProcessRequest, ProcessResult } from '../../adapters/processes.js';
import { codeOf, messageOf, show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import { loggingTo, ProcessOutput, type OutputListener } from './process-output.js';

export interface ProcessOptions extends Pick<ProcessRequest, 'command' | 'args' | 'input' | 'inheritStdio' | 'shell'> {
  readonly cwd?: string;
  /** Changes to the inherited variables. */
  readonly environment?: Variables;
  readonly ignoreExitValue?: boolean;
  readonly onOutput?: OutputListener;
  /** Is given a function that tells what the program has last printed, for a message. */
  readonly onStart?: (lastOutput: () => string) => void;
}

type Variables = Readonly<Record<string, string | undefined>>;

/** The codes with which a program fails to start. */
const START_ERRORS: readonly unknown[] = ['ENOENT', 'ENOTDIR', 'EACCES', 'E2BIG', 'ENAMETOOLONG', 'EINVAL', 'ENOEXEC'];

/** Resolves with the exit code. */
export async function runProcess(context: FileContext, options: ProcessOptions): Promise<number> {
  const { logger, processes, signal } = context;
  const { cwd = context.dir, environment = {}, ignoreExitValue, onOutput, onStart, ...request } = options;
  const env = changedVariables(context, environment);
  const output = new ProcessOutput(onOutput ?? loggingTo(logger));
  onStart?.(() => lastOutputIn(output.lastLines()));

  let result: ProcessResult;
  try {
    const streams = { onStdout: output.stdout.write, onStderr: output.stderr.write };
    result = await processes.run({ ...request, ...streams, cwd, env, signal });
  } catch (error) {
    const failedToStart = !signal.aborted && START_ERRORS.includes(codeOf(error));
    throw failedToStart ? await startFailure(error, request.command, cwd, context) : error;
  } finally {
    output.end();
  }
  await output.heard();

  const { exitCode } = result;
  if (exitCode === 0 || (ignoreExitValue && exitCode !== undefined)) return exitCode;
  throw exitFailure(options, result, output.lastLines());
}

function changedVariables({ environment }: FileContext, changes: Variables): Variables {
  // Windows ignores the case of names, so PATH must replace Path.
  const fold = (name: string): string => (environment.platform === 'win32' ? name.toUpperCase() : name);
  const changed = new Set(Object.keys(changes).map(fold));
  const inherited = Object.entries(environment.variables).filter(([name]) => !changed.has(fold(name)));
  return { ...Object.fromEntries(inherited), ...changes };
}

function exitFailure(
  { command, shell }: ProcessOptions,
  { exitCode, signal }: ProcessResult,
  tail: readonly string[],
): SlipwayError {
  const program = show(shell ? command : basename(command));
  const ending = exitCode === undefined ? `was ended by ${signal ?? 'a signal'}` : `ended with exit code ${exitCode}`;
  return new SlipwayError('PROCESS_FAILED', `${program} ${ending}.${lastOutputIn(tail)}`);
}

function lastOutputIn(lines: readonly string[]): string {
  return lines.length > 0 ? ` Its last output:\n${lines.join('\n')}` : '';
}

/** The system has one code for a missing program, interpreter and working folder, so this looks at which it is. */
async function startFailure(cause: unknown, command: string, cwd: string, { fs }: FileContext): Promise<SlipwayError> {
  const failure = (code: string, reason: string): SlipwayError =>
    new SlipwayError(code, `Cannot start ${show(command)}: ${reason}.`, { cause });

  if ((await fs.stat(cwd))?.type !== 'directory') {
    return failure('PROCESS_FAILED', `its working folder ${show(cwd)} does not exist`);
  }
  switch (codeOf(cause)) {
    case 'ENOENT':
    case 'ENOTDIR':
      return failure('PROGRAM_NOT_FOUND', await whyNotFound(fs, command));
    case 'EACCES':
      return failure('PROCESS_FAILED', 'it is not executable');
    case 'E2BIG':
    case 'ENAMETOOLONG':
      return failure('PROCESS_FAILED', 'its arguments and environment are too long');
    default:
      return failure('PROCESS_FAILED', messageOf(cause));
  }
}

async function whyNotFound(fs: FileContext['fs'], command: string): Promise<string> {
  if (basename(command) === command) {
    const advice = command.includes(' ') ? '. Give arguments in args, not in the name of the program' : '';
    return `it is not on the PATH${advice}`;
  }
  if (await fs.stat(command)) return 'the interpreter in its first line does not exist, or that line ends in CRLF';
  return 'it does not exist';
}

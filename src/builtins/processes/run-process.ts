// Runs a program for a task, and turns its output into lines and its failures into errors.
import { basename } from 'node:path';
import type { ProcessRequest } from '../../adapters/processes.js';
import { isThenable } from '../../checks/values.js';
import { codeOf, messageOf, show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';

/** Takes one line of a program's output, without its line end. If it is async, the task waits for it at its end. */
export type OutputListener = (line: string, stream: 'stdout' | 'stderr') => unknown;

export interface ProcessOptions extends Pick<ProcessRequest, 'command' | 'args' | 'input' | 'inheritStdio' | 'shell'> {
  readonly cwd?: string;
  /** Changes to the inherited variables. */
  readonly environment?: Readonly<Record<string, string | undefined>>;
  readonly ignoreExitValue?: boolean;
  readonly onOutput?: OutputListener;
}

/** How much of the output a failure's message repeats, for whoever has no reporter. */
const TAIL = { lines: 20, width: 500 };

/** Output with no line end in it is passed on at this length, so that it cannot fill the memory. */
const LONGEST_LINE = 2 ** 20;

export async function runProcess(context: FileContext, options: ProcessOptions): Promise<number> {
  const { logger, processes, signal } = context;
  const {
    cwd = context.dir,
    environment = {},
    ignoreExitValue,
    onOutput = (line, stream) => (stream === 'stdout' ? logger.quiet(line) : logger.error(line)),
    ...request
  } = options;
  const tail: string[] = [];
  const listening = pendingResults();
  const reader = (stream: 'stdout' | 'stderr'): LineReader =>
    lineReader((line) => {
      if (tail.push(line.slice(0, TAIL.width)) > TAIL.lines) tail.shift();
      listening.add(onOutput(line, stream));
    });
  const [stdout, stderr] = [reader('stdout'), reader('stderr')];
  const program = show(request.shell ? request.command : basename(request.command));
  const result = await processes
    .run({
      ...request,
      cwd,
      env: overlay(context, environment),
      signal,
      onStdout: stdout.write,
      onStderr: stderr.write,
    })
    .catch(async (error: unknown) => {
      throw signal.aborted ? error : await startFailure(error, request.command, cwd, context);
    })
    .finally(() => {
      stdout.end();
      stderr.end();
    });
  await listening.settled();
  if (result.exitCode === 0 || (ignoreExitValue && result.exitCode !== undefined)) return result.exitCode;
  const ending =
    result.exitCode === undefined
      ? `was ended by ${result.signal ?? 'a signal'}`
      : `ended with exit code ${result.exitCode}`;
  throw new SlipwayError(
    'PROCESS_FAILED',
    `${program} ${ending}.${tail.length > 0 ? ` Its last output:\n${tail.join('\n')}` : ''}`,
  );
}

/** Keeps track of what an async listener returns, so that its failure is the task's and not an unhandled rejection. */
function pendingResults(): { add(result: unknown): void; settled(): Promise<unknown> } {
  let all: Promise<unknown> = Promise.resolve();
  return {
    add(result) {
      if (!isThenable(result)) return;
      all = Promise.all([all, result]).then(() => undefined);
      all.catch(() => undefined);
    },
    settled: () => all,
  };
}

function overlay(
  { environment }: FileContext,
  changes: Readonly<Record<string, string | undefined>>,
): Record<string, string | undefined> {
  // Windows ignores the case of names, so PATH must replace Path.
  const fold = (name: string): string => (environment.platform === 'win32' ? name.toUpperCase() : name);
  const changed = new Set(Object.keys(changes).map(fold));
  return {
    ...Object.fromEntries(Object.entries(environment.variables).filter(([name]) => !changed.has(fold(name)))),
    ...changes,
  };
}

async function startFailure(error: unknown, command: string, cwd: string, { fs }: FileContext): Promise<unknown> {
  const code = codeOf(error);
  if (!['ENOENT', 'ENOTDIR', 'EACCES', 'E2BIG', 'ENAMETOOLONG', 'EINVAL', 'ENOEXEC'].includes(code as string)) {
    return error;
  }
  const failure = (kind: string, reason: string): SlipwayError =>
    new SlipwayError(kind, `Cannot start ${show(command)}: ${reason}.`, { cause: error });
  if ((await fs.stat(cwd))?.type !== 'directory') {
    return failure('PROCESS_FAILED', `its working folder ${show(cwd)} does not exist`);
  }
  if (code === 'EACCES') return failure('PROCESS_FAILED', 'it is not executable');
  if (code === 'E2BIG' || code === 'ENAMETOOLONG') {
    return failure('PROCESS_FAILED', 'its arguments and environment are too long');
  }
  if (code !== 'ENOENT' && code !== 'ENOTDIR') return failure('PROCESS_FAILED', messageOf(error));
  if (basename(command) === command) {
    return failure(
      'PROGRAM_NOT_FOUND',
      `it is not on the PATH${command.includes(' ') ? '. Give arguments in args, not in the name of the program' : ''}`,
    );
  }
  return failure(
    'PROGRAM_NOT_FOUND',
    (await fs.stat(command))
      ? 'the interpreter in its first line does not exist, or that line ends in CRLF'
      : 'it does not exist',
  );
}

interface LineReader {
  readonly write: (chunk: Uint8Array) => void;
  readonly end: () => void;
}

function lineReader(onLine: (line: string) => void): LineReader {
  const decoder = new TextDecoder();
  let rest = '';
  const end = (): void => {
    const line = rest;
    rest = '';
    if (line !== '') onLine(line);
  };
  return {
    write(chunk) {
      const lines = (rest + decoder.decode(chunk, { stream: true })).split(/\r?\n/);
      rest = lines.pop()!;
      for (const line of lines) onLine(line);
      if (rest.length >= LONGEST_LINE) end();
    },
    end() {
      rest += decoder.decode();
      end();
    },
  };
}

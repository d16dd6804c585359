// Runs a program for a task: its variables, its output and its use of the terminal.
import { dirname } from 'node:path';
import type { ProcessRequest, ProcessResult } from '../../adapters/processes.js';
import { startable } from '../../adapters/program-lookup.js';
import type { FileContext } from '../../files/file-context.js';
import { separatorOn } from '../../files/paths.js';
import type { TerminalUse } from '../../results/events.js';
import { taskRunOf } from '../../steps/task-run.js';
import { stateOf } from '../../tasks/task-state.js';
import { exitFailure, isStartError, lastOutputIn, programName, startFailure } from './process-failures.js';
import { loggingTo, ProcessOutput, type OutputListener } from './process-output.js';

type RequestOptions = Pick<ProcessRequest, 'command' | 'args' | 'input' | 'inheritStdio' | 'shell' | 'endsLeftovers'>;

export interface ProcessOptions extends RequestOptions {
  readonly cwd?: string;
  /** Changes to the inherited variables. */
  readonly environment?: Variables;
  /** Folders of installed programs, to put before the others on the PATH. */
  readonly localFolders?: readonly string[];
  readonly ignoreExitValue?: boolean;
  /** Makes any exit a failure, if it gives a clause for the message. */
  readonly whyNoEnd?: () => string | undefined;
  readonly onOutput?: OutputListener;
  /** Is given the output as it comes, once `onOutput` has had the lines that it ends. */
  readonly onChunk?: (chunk: Uint8Array, stream: 'stdout' | 'stderr', unfinishedLine: string) => void;
  /** Is given a function that tells what the program has last printed, for a message. */
  readonly onStart?: (lastOutput: () => string) => void;
}

type Variables = Readonly<Record<string, string | undefined>>;

/** Resolves with the exit code. */
export async function runProcess(context: FileContext, options: ProcessOptions): Promise<number> {
  const { logger, processes, signal } = context;
  const { cwd = context.dir, environment, localFolders, ignoreExitValue, ...rest } = options;
  const { whyNoEnd, onOutput, onChunk, onStart, ...request } = rest;
  const attempt = { ...request, cwd, prefersLocal: localFolders !== undefined };
  const env = variablesFor(context, environment ?? {}, localFolders);
  const output = new ProcessOutput(onOutput ?? loggingTo(logger));
  onStart?.(() => lastOutputIn(output.lastLines()));

  const reader = (stream: 'stdout' | 'stderr') => (chunk: Uint8Array) => {
    output[stream].write(chunk);
    onChunk?.(chunk, stream, output[stream].unfinished());
  };

  let result: ProcessResult;
  const giveBackTerminal = request.inheritStdio ? lendTerminal(context, request) : undefined;
  try {
    const streams = { onStdout: reader('stdout'), onStderr: reader('stderr') };
    result = await processes.run(await startable(context, { ...request, ...streams, cwd, env, signal }));
  } catch (error) {
    throw !signal.aborted && isStartError(error) ? await startFailure(context, attempt, error) : error;
  } finally {
    giveBackTerminal?.();
    output.end();
  }
  await output.heard();

  const { exitCode } = result;
  const clause = whyNoEnd?.();
  if (clause === undefined && (exitCode === 0 || (ignoreExitValue && exitCode !== undefined))) return exitCode;
  throw await exitFailure(context, attempt, { ...result, clause, lastLines: output.lastLines() });
}

function variablesFor(
  { environment }: FileContext,
  changes: Variables,
  localFolders: readonly string[] | undefined,
): Variables {
  const { platform, execPath } = environment;
  // Windows ignores the case of names, so PATH must replace Path.
  const fold = (name: string): string => (platform === 'win32' ? name.toUpperCase() : name);
  const changed = new Set(Object.keys(changes).map(fold));
  const inherited = Object.entries(environment.variables).filter(([name]) => !changed.has(fold(name)));
  const variables = { ...Object.fromEntries(inherited), ...changes };
  if (!localFolders) return variables;

  const name = Object.keys(variables).find((other) => fold(other) === 'PATH') ?? 'PATH';
  // Installed programs need a node, and the host's may be the only one.
  const folders = [...localFolders, variables[name], dirname(execPath)];
  return { ...variables, [name]: folders.filter(Boolean).join(separatorOn(platform)) };
}

/** Tells the reporter to keep off the terminal, until the returned function is called. */
function lendTerminal(context: FileContext, request: RequestOptions): () => void {
  const run = taskRunOf(context);
  const announce = (terminal: TerminalUse, message: string): void =>
    run?.scope.emit?.({ type: 'progress', task: run.task, message, terminal });

  announce(run && stateOf(run.task).isService ? 'shared' : 'taken', programName(request));
  return () => announce('released', '');
}

import type { ChildProcess, StdioOptions } from 'node:child_process';
import type { Readable } from 'node:stream';
import { checkProcessRequest } from '../check-requests.js';
import type { ProcessAdapter, ProcessRequest, ProcessResult } from '../processes.js';
import { endProcessTree } from './process-tree.js';
import { withArgumentsCheckedByNode } from './refusals.js';

/** How long to wait for more output after a program's exit. What it left running may hold its pipes for ever. */
const DRAIN_MS = 1000;

export function nodeProcesses(): ProcessAdapter {
  return {
    async run(request) {
      checkProcessRequest(request);
      request.signal?.throwIfAborted();
      const child = withArgumentsCheckedByNode('processes.run', () => start(request));
      try {
        return await supervise(child, request);
      } catch (error) {
        await endProcessTree(child);
        throw error;
      } finally {
        for (const stream of [child.stdin, child.stdout, child.stderr]) stream?.destroy();
      }
    },
  };
}

/** It is not detached: in our own process group, a program gets the terminal's Ctrl-C with no handler of ours. */
function start({ command, args, shell, cwd, env, input, inheritStdio }: ProcessRequest): ChildProcess {
  const { spawn } = process.getBuiltinModule('node:child_process');
  const stdin = input === undefined ? 'ignore' : 'pipe';
  const stdio: StdioOptions = inheritStdio ? 'inherit' : [stdin, 'pipe', 'pipe'];
  const child = spawn(command, args, { shell, cwd, env, stdio, windowsHide: !inheritStdio });

  // A program need not read all of its input.
  child.stdin?.on('error', () => undefined);
  child.stdin?.end(input);
  return child;
}

/** Passes output on until the program ends. Rejects if it cannot start, the signal aborts, or a listener throws. */
function supervise(child: ChildProcess, { onStdout, onStderr, signal }: ProcessRequest): Promise<ProcessResult> {
  return new Promise((resolve, reject) => {
    let drainTimer: NodeJS.Timeout | undefined;

    function finish(): void {
      stopWaiting();
      resolve({ exitCode: child.exitCode ?? undefined, signal: child.signalCode ?? undefined });
    }

    function fail(error: Error): void {
      stopWaiting();
      reject(error);
    }

    function abort(): void {
      fail(signal?.reason as Error);
    }

    function drain(): void {
      // The timer may be due only because the event loop was held up. The immediate lets the pipes be read once more.
      drainTimer = setTimeout(() => setImmediate(finish), DRAIN_MS);
    }

    function stopWaiting(): void {
      child.off('exit', drain);
      clearTimeout(drainTimer);
      signal?.removeEventListener('abort', abort);
    }

    signal?.addEventListener('abort', abort);
    forward(child.stdout, onStdout, fail);
    forward(child.stderr, onStderr, fail);
    child.on('error', fail).on('exit', drain).on('close', finish);
  });
}

function forward(output: Readable | null, listener: ProcessRequest['onStdout'], fail: (error: Error) => void): void {
  output?.on('data', (chunk: Uint8Array) => {
    try {
      listener?.(chunk);
    } catch (error) {
      fail(error as Error);
    }
  });
}

import type { ChildProcess, StdioOptions } from 'node:child_process';
import type { Readable } from 'node:stream';
import { noteCleanup, onAbort } from '../abort.js';
import { checkProcessRequest } from '../check-requests.js';
import type { ProcessAdapter, ProcessRequest, ProcessResult } from '../processes.js';
import { isWindows } from './platform.js';
import { ProcessFamily } from './process-family.js';
import { withArgumentsCheckedByNode } from './refusals.js';

/** How long to wait for more output after a program's exit. What it left running may hold its pipes for ever. */
const DRAIN_MS = 1000;
/** Ctrl-C reaches the program and the host together. This gives the host the time to cancel the run. */
const INTERRUPT_MS = 100;
/** That of a Unix shell, and Windows' STATUS_CONTROL_C_EXIT. */
const INTERRUPTED_EXIT_CODES: readonly unknown[] = [130, 0xc000013a];

export function nodeProcesses(): ProcessAdapter {
  return {
    async run(request) {
      checkProcessRequest(request);
      const { signal, env } = request;
      signal?.throwIfAborted();
      const family = withArgumentsCheckedByNode(
        'processes.run',
        () => new ProcessFamily((mark) => start({ ...request, env: { ...(env ?? process.env), ...mark } })),
      );
      const { child } = family;
      const stopListening = onAbort(signal, () => noteCleanup(signal!, family.end()));
      try {
        const result = await supervise(child, request);
        if (request.endsLeftovers) await family.end();
        return result;
      } catch (error) {
        await family.end();
        throw error;
      } finally {
        stopListening();
        family.release();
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
  const child = spawn(command, args, { shell, cwd, env, stdio, windowsHide: !inheritStdio && !hasWindowsConsole() });

  // A program need not read all of its input.
  child.stdin?.on('error', () => undefined);
  child.stdin?.end(input);
  return child;
}

/** A hidden program gets a console of its own, which Ctrl-C misses. A host without any would show it a new window. */
function hasWindowsConsole(): boolean {
  return isWindows() && (process.stdout.isTTY || process.stderr.isTTY || process.stdin.isTTY);
}

/** Passes output on until the program ends. Rejects if it cannot start, the signal aborts, or a listener throws. */
function supervise(child: ChildProcess, { onStdout, onStderr, signal }: ProcessRequest): Promise<ProcessResult> {
  return new Promise((resolve, reject) => {
    let timer: NodeJS.Timeout | undefined;

    function finish(): void {
      stopWaiting();
      resolve({ exitCode: child.exitCode ?? undefined, signal: child.signalCode ?? undefined });
    }

    function fail(error: Error): void {
      stopWaiting();
      reject(error);
    }

    function finishIn(ms: number): void {
      clearTimeout(timer);
      // The timer may be due only because the event loop was held up. The immediate lets the pipes be read once more.
      timer = setTimeout(() => setImmediate(finish), ms);
    }

    function onExit(): void {
      finishIn(DRAIN_MS);
    }

    function onClose(): void {
      const wasInterrupted = child.signalCode === 'SIGINT' || INTERRUPTED_EXIT_CODES.includes(child.exitCode);
      if (wasInterrupted) finishIn(INTERRUPT_MS);
      else finish();
    }

    function stopWaiting(): void {
      child.off('exit', onExit).off('close', onClose);
      clearTimeout(timer);
      stopListening();
    }

    const stopListening = onAbort(signal, () => fail(signal?.reason as Error));
    forward(child.stdout, onStdout, fail);
    forward(child.stderr, onStderr, fail);
    child.on('error', fail).on('exit', onExit).on('close', onClose);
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

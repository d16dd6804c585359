import type { ChildProcess } from 'node:child_process';
import type { ProcessAdapter, ProcessRequest, ProcessResult } from '../processes.js';
import { endProcessTree } from './process-tree.js';

/** How long to wait for more output after a program's exit. Something that it left running may hold its pipes for ever. */
const DRAIN_MS = 1000;

export function nodeProcesses(): ProcessAdapter {
  return {
    async run(request) {
      const { command, args, shell, cwd, env, input, inheritStdio, signal } = request;
      signal?.throwIfAborted();
      // Not detached: in our own process group, a program gets the terminal's Ctrl-C with no signal handler of ours.
      const child = process.getBuiltinModule('node:child_process').spawn(command, args, {
        shell,
        cwd,
        env,
        stdio: inheritStdio ? 'inherit' : [input === undefined ? 'ignore' : 'pipe', 'pipe', 'pipe'],
        windowsHide: !inheritStdio,
      });
      // A program need not read all of its input.
      child.stdin?.on('error', () => undefined).end(input);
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

/** Passes output on until the program ends. Rejects if it cannot start, if the signal aborts, or if a listener throws. */
function supervise(child: ChildProcess, { onStdout, onStderr, signal }: ProcessRequest): Promise<ProcessResult> {
  let abort: () => void;
  let drain: NodeJS.Timeout | undefined;
  let settled = false;
  return new Promise<ProcessResult>((resolve, reject: (error: Error) => void) => {
    const forward = (listener: ProcessRequest['onStdout']) => (chunk: Uint8Array) => {
      try {
        listener?.(chunk);
      } catch (error) {
        reject(error as Error);
      }
    };
    const finish = (): void =>
      resolve({ exitCode: child.exitCode ?? undefined, signal: child.signalCode ?? undefined });
    abort = () => reject(signal?.reason as Error);
    signal?.addEventListener('abort', abort);
    child.stdout?.on('data', forward(onStdout));
    child.stderr?.on('data', forward(onStderr));
    child
      .on('error', reject)
      .on('close', finish)
      .on('exit', () => {
        // The immediate lets the pipes be read once more, in case the timer is due only because the event loop was held up.
        if (!settled) drain = setTimeout(() => setImmediate(finish), DRAIN_MS);
      });
  }).finally(() => {
    settled = true;
    clearTimeout(drain);
    signal?.removeEventListener('abort', abort);
  });
}

import { basename } from 'node:path';
import { bytesOf } from '../../bytes/content.js';
import { invalidSetting } from '../../checks/values.js';
import { unlessAborted } from '../abort.js';
import { checkProcessRequest } from '../check-requests.js';
import type { ProcessAdapter, ProcessRequest } from '../processes.js';
import { systemError } from './system-error.js';

/** Stands in for a program. It ends when the function does, and may return how. */
export type FakeProgram = (request: ProcessRequest) => FakeProgramResult | void | Promise<FakeProgramResult | void>;

/** How a {@link FakeProgram} ends. */
export interface FakeProgramResult {
  /** By default 0. */
  readonly exitCode?: number;
  /** What it printed. */
  readonly stdout?: string;
  /** What it printed as errors. */
  readonly stderr?: string;
}

/** Runs functions in place of programs. A program that was not defined fails to start, with `ENOENT`. */
export interface MemoryProcesses extends ProcessAdapter {
  /** Every request so far, in order. */
  readonly requests: readonly ProcessRequest[];
  /** Defines a program by its path, or by its name in any folder. */
  define(command: string, program: FakeProgram): void;
}

export function memoryProcesses(): MemoryProcesses {
  const programs = new Map<string, FakeProgram>();
  const requests: ProcessRequest[] = [];
  return {
    requests,
    define(command, program) {
      if (typeof command !== 'string') throw invalidSetting('The command of processes.define', 'a string', command);
      if (typeof program !== 'function') throw invalidSetting('The program of processes.define', 'a function', program);
      programs.set(command, program);
    },
    async run(request) {
      checkProcessRequest(request);
      const { command, signal } = request;
      signal?.throwIfAborted();
      requests.push(request);

      const program = programs.get(command) ?? programs.get(basename(command));
      if (!program) throw systemError('ENOENT', { operation: 'spawn', path: command });
      const ended = await unlessAborted(async () => program(request), signal);

      if (ended?.stdout) request.onStdout?.(bytesOf('The stdout of a fake program', ended.stdout));
      if (ended?.stderr) request.onStderr?.(bytesOf('The stderr of a fake program', ended.stderr));
      return { exitCode: ended?.exitCode ?? 0 };
    },
  };
}

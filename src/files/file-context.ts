import type { Adapters } from '../adapters/adapters.js';

/** How much a message matters, from least to most. `'quiet'` is shown even to those who asked for quiet. */
export type LogLevel = 'debug' | 'info' | 'lifecycle' | 'warn' | 'quiet' | 'error';

/** Sends messages to the run's listener. Nothing is printed unless that is a reporter. */
export interface Logger {
  /** Detail for finding a fault. */
  debug(message: string): void;
  /** Detail that a reporter hides by default. */
  info(message: string): void;
  /** Progress that a reporter shows by default. */
  lifecycle(message: string): void;
  /** Something to mend. Warnings are also kept in the task's result. */
  warn(message: string): void;
  /** What the user asked to see, such as a program's output. */
  quiet(message: string): void;
  /** Something went wrong. Logging it does not fail the task. */
  error(message: string): void;
}

/** What it takes to find and read files. The context of a task's action is one. */
export interface FileContext extends Adapters {
  /** The folder against which relative paths resolve. */
  readonly dir: string;
  /** Aborted when the work should stop. */
  readonly signal: AbortSignal;
  /** Takes messages and warnings. */
  readonly logger: Logger;
  /** Reports how far a long piece of work has come, such as a download. */
  readonly progress: (message: string, amount?: { done: number; total?: number }) => void;
}

import type { FileContext } from '../files/file-context.js';
import type { Task } from './task.js';

/** Which input files differ from the task's last successful run. All paths are absolute. */
export interface InputChanges {
  /**
   * False if the action must build everything: there was no earlier run, or a value, an action or an output changed.
   * Every input file then counts as added.
   */
  readonly incremental: boolean;
  /** Files that are new. */
  readonly added: readonly string[];
  /** Files with other content or another execute bit. */
  readonly changed: readonly string[];
  /** Files that are gone. */
  readonly removed: readonly string[];
}

/** What a task is given for one run. Its `fs` resolves relative paths against `dir`. It is safe to destructure. */
export interface TaskContext<T extends Task = Task> extends FileContext {
  /** The task that runs. */
  readonly task: T;
  /** Gives the path of a folder of the task's own below `build/tmp`. The first call in a run empties it. */
  readonly temporaryDir: () => Promise<string>;
  /** Tells an action which input files changed. */
  readonly inputChanges: () => Promise<InputChanges>;
  /** Pass `false` if the action found nothing to do; the outcome is then `'UP-TO-DATE'`. */
  readonly setDidWork: (didWork: boolean) => void;
}

/** A step of a task. A promise that it returns is awaited. A stream or a child process is not, and gets a warning. */
export type TaskAction<T extends Task = Task> = (context: TaskContext<T>) => unknown;

/** A question that is asked when a task's turn comes. */
export type TaskPredicate<T extends Task = Task> = (context: TaskContext<T>) => boolean | Promise<boolean>;

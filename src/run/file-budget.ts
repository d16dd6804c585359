// Keeps a wide run within the system's limit on open files.
import type { Environment } from '../adapters/environment.js';
import { stateOf } from '../tasks/task-state.js';
import type { Task } from '../tasks/task.js';

/** A lock, the pipes of a program or the two ends of a copy, and as many again for the host and for actions. */
const FILES_PER_TASK = 8;
/** So many tasks fit in any usual limit, which therefore need not be looked up. */
const ALWAYS_AFFORDABLE = 8;

/** Counts the running tasks that declare inputs or outputs. The library opens no file for the others. */
export class FileBudget {
  readonly #environment: Environment;
  readonly #running = new Set<Task>();
  #most: number | undefined;

  constructor(environment: Environment) {
    this.#environment = environment;
  }

  get isSpent(): boolean {
    if (this.#running.size < ALWAYS_AFFORDABLE) return false;
    this.#most ??= (this.#environment.openFileLimit?.() ?? Infinity) / FILES_PER_TASK;
    return this.#running.size >= this.#most;
  }

  enter(task: Task): void {
    if (opensFiles(task)) this.#running.add(task);
  }

  leave(task: Task): void {
    this.#running.delete(task);
  }
}

function opensFiles(task: Task): boolean {
  const { inputs, outputs } = stateOf(task);
  return inputs !== undefined || outputs !== undefined;
}

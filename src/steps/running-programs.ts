// The programs that a task's actions have started with `runProgram`. None outlives the actions.
import { show } from '../errors/describe.js';

export class RunningPrograms {
  /** Each one's name, by the promise that the action was given. */
  readonly #running = new Map<Promise<unknown>, string>();

  /** Gives a promise that settles as `program` does. */
  track<T>(name: string, program: Promise<T>): Promise<T> {
    const tracked = program.finally(() => this.#running.delete(tracked));
    this.#running.set(tracked, name);
    return tracked;
  }

  /** Gives their names, for a message. They are about to be ended, and nobody may be left to hear of that. */
  abandon(): string[] {
    for (const program of this.#running.keys()) program.catch(() => undefined);
    return Array.from(this.#running.values(), show);
  }
}

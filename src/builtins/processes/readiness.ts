// Tells when a service is ready for the tasks that depend on it.
import { stripVTControlCharacters } from 'node:util';
import { isRegExp } from 'node:util/types';
import { sleep } from '../../adapters/clock.js';
import { nextTurn } from '../../adapters/time-slice.js';
import { messageOf, show } from '../../errors/describe.js';
import type { TaskContext, TaskPredicate } from '../../tasks/task-context.js';

const POLL_MS = 100;

export class Readiness {
  isReady = false;

  readonly #test: RegExp | TaskPredicate | undefined;
  #onMatch: (() => void) | undefined;
  readonly #matched = new Promise<void>((resolve) => {
    this.#onMatch = resolve;
  });
  #lastAnswer = 'has not answered';

  constructor(test: RegExp | TaskPredicate | undefined) {
    this.#test = test;
  }

  /** Is given each line of the output, also one that has not ended yet. */
  hear(line: string): void {
    if (this.isReady || !isRegExp(this.#test)) return;
    // Unlike `test`, `search` starts at the line's start whatever the flags.
    if (stripVTControlCharacters(line).search(this.#test) < 0) return;
    this.isReady = true;
    this.#onMatch!();
  }

  /** A test is asked until the context's signal is aborted. */
  async wait(context: TaskContext): Promise<void> {
    const test = this.#test;
    if (isRegExp(test)) return this.#matched;

    // A program that cannot start has failed by then.
    await nextTurn();
    while (test && !(await this.#passes(test, context))) await sleep(context.clock, POLL_MS, context.signal);
    this.isReady = true;
  }

  /** A sentence on what is missing. */
  get lack(): string {
    if (isRegExp(this.#test)) return `The service is not ready: no line of its output matched ${String(this.#test)}.`;
    return `The service is not ready: its readyWhen ${this.#lastAnswer}.`;
  }

  /** A test that connects to a server throws until that listens. */
  async #passes(test: TaskPredicate, context: TaskContext): Promise<boolean> {
    try {
      const answer = await test(context);
      if (!answer) this.#lastAnswer = `last gave ${show(answer)}`;
      return Boolean(answer);
    } catch (thrown) {
      if (!context.signal.aborted) this.#lastAnswer = `last threw ${show(messageOf(thrown))}`;
      return false;
    }
  }
}

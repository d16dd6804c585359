// Keeps apart tasks that share a named resource or write to overlapping paths.
import { ancestorsOf } from '../files/paths.js';
import { ReadyQueue } from './ready-queue.js';

/** A task may start if none of `needs` is held. While it runs, it holds `holds`. */
export interface Claim {
  readonly needs: readonly string[];
  readonly holds: readonly string[];
}

export function claimOf(resources: readonly string[], outputs: readonly string[]): Claim {
  const named = resources.map((name) => `resource ${name}`);
  const claim = { needs: [...named], holds: [...named] };
  // In lower case, because some file systems take such names for one.
  for (const path of outputs.map((output) => output.toLowerCase())) {
    const above = ancestorsOf(path);
    claim.needs.push(`at ${path}`, `below ${path}`, ...above.map((folder) => `at ${folder}`));
    claim.holds.push(`at ${path}`, ...above.map((folder) => `below ${folder}`));
  }
  return claim;
}

export class Claims {
  readonly #held = new Map<string, number>();
  readonly #waiting = new Map<string, ReadyQueue>();
  readonly #freed = new Set<string>();

  /** Takes the claim, or else keeps the task's index until `wake` hands it back. */
  acquire(index: number, claim: Claim): boolean {
    const blocker = claim.needs.find((key) => this.#held.has(key));
    if (blocker === undefined) {
      for (const key of claim.holds) this.#held.set(key, (this.#held.get(key) ?? 0) + 1);
      return true;
    }
    if (!this.#waiting.has(blocker)) this.#waiting.set(blocker, new ReadyQueue());
    this.#waiting.get(blocker)!.push(index);
    return false;
  }

  release(claim: Claim): void {
    for (const key of claim.holds) {
      const holders = this.#held.get(key)! - 1;
      if (holders > 0) this.#held.set(key, holders);
      else this.#held.delete(key);
      if (holders === 0 && this.#waiting.has(key)) this.#freed.add(key);
    }
  }

  /** Hands back one waiting task for each key that is free. Waking all would take quadratic time when many tasks share a resource. */
  wake(ready: ReadyQueue): void {
    if (this.#freed.size === 0) return;
    for (const key of this.#freed) {
      const index = this.#held.has(key) ? undefined : this.#waiting.get(key)!.pop();
      if (index === undefined) this.#freed.delete(key);
      else ready.push(index);
    }
  }
}

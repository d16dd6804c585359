// Keeps apart tasks that share a named resource or write to overlapping paths.
import { ancestorsOf } from '../files/paths.js';
import { ReadyQueue } from './ready-queue.js';

/** A task may start if none of `needs` is held. While it runs, it holds `holds`. */
export interface Claim {
  readonly needs: readonly string[];
  readonly holds: readonly string[];
}

/**
 * An output holds the key `at` its own path, and the key `below` each folder above it. So it can tell by a few look-ups
 * whether another task writes to the same path, within it, or to a folder around it.
 */
export function claimOf(resources: readonly string[], outputs: readonly string[]): Claim {
  const resourceKeys = resources.map((name) => `resource ${name}`);
  const needs = [...resourceKeys];
  const holds = [...resourceKeys];
  for (const output of outputs) {
    // Some file systems take names that differ only in case for one.
    const path = output.toLowerCase();
    const folders = ancestorsOf(path);
    needs.push(`at ${path}`, `below ${path}`, ...folders.map((folder) => `at ${folder}`));
    holds.push(`at ${path}`, ...folders.map((folder) => `below ${folder}`));
  }
  return { needs, holds };
}

export class Claims {
  /** How many running tasks hold each key. */
  readonly #holders = new Map<string, number>();
  /** The tasks that found each key held. */
  readonly #waiting = new Map<string, ReadyQueue>();
  /** The keys that have come free, and for which tasks may still wait. */
  readonly #freed = new Set<string>();

  /** Takes the claim, or else keeps the task's index until `wake` hands it back. */
  acquire(index: number, claim: Claim): boolean {
    const blocker = claim.needs.find((key) => this.#holders.has(key));
    if (blocker === undefined) {
      for (const key of claim.holds) this.#holders.set(key, (this.#holders.get(key) ?? 0) + 1);
      return true;
    }
    if (!this.#waiting.has(blocker)) this.#waiting.set(blocker, new ReadyQueue());
    this.#waiting.get(blocker)!.push(index);
    return false;
  }

  release(claim: Claim): void {
    for (const key of claim.holds) {
      const othersCount = this.#holders.get(key)! - 1;
      if (othersCount > 0) {
        this.#holders.set(key, othersCount);
      } else {
        this.#holders.delete(key);
        if (this.#waiting.has(key)) this.#freed.add(key);
      }
    }
  }

  /**
   * Hands back one waiting task for each key that is free. Waking all would take quadratic time when many tasks share a
   * resource.
   */
  wake(ready: ReadyQueue): void {
    for (const key of this.#freed) {
      const index = this.#holders.has(key) ? undefined : this.#waiting.get(key)!.pop();
      if (index === undefined) this.#freed.delete(key);
      else ready.push(index);
    }
  }
}

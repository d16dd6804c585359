// Helpers for work that goes on in parallel.
import type { FileContext } from '../files/file-context.js';

/** Work that the tasks of one run share. A failure is not shared, because it may be one task's time-out. */
export class Memo<K, V> {
  readonly #entries = new Map<K, { owner: AbortSignal; result: Promise<V> }>();

  get(context: FileContext, key: K, compute: () => Promise<V>): Promise<V> {
    const start = (): Promise<V> => {
      const result = compute();
      this.#entries.set(key, { owner: context.signal, result });
      return result;
    };
    const entry = this.#entries.get(key);
    if (!entry) return start();
    const isOwnWork = entry.owner === context.signal;
    return isOwnWork ? entry.result : entry.result.catch(start);
  }

  clear(): void {
    this.#entries.clear();
  }
}

/** Like `Promise.all`, but it waits for all of them before it rejects, with the error that is first in the list. */
export async function settleAll<T>(promises: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(promises);
  const values: T[] = [];
  for (const promise of promises) values.push(await promise);
  return values;
}

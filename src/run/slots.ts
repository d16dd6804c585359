// Keeps up to a number of tasks running, until none runs or can start.
import { timeSlicer } from '../adapters/time-slice.js';

export interface Work<T> {
  /** The next task to run, if one may start now. */
  take(): T | undefined;
  /** Gives a promise unless the task has ended already. */
  run(task: T): Promise<void> | undefined;
  /** Whether no task runs. */
  isIdle(): boolean;
}

/** How many tasks start together, before a failure or a cancellation can hold the next ones back. */
const BATCH = 32;

export function runInSlots<T>(concurrency: number, work: Work<T>): Promise<void> {
  return concurrency === 1 ? runOneByOne(work) : runSideBySide(concurrency, work);
}

async function runOneByOne<T>(work: Work<T>): Promise<void> {
  const pause = timeSlicer();
  for (let task = work.take(); task; task = work.take()) {
    const running = work.run(task);
    if (running) await running;
    const turn = pause();
    if (turn) await turn;
  }
}

async function runSideBySide<T>(concurrency: number, work: Work<T>): Promise<void> {
  // Loaded on first use, because that shows in a run in which nothing changed.
  const { default: pLimit } = await import('p-limit');
  const slots = pLimit(concurrency);
  const pause = timeSlicer();
  const failures: unknown[] = [];
  let onSlotFreed: (() => void) | undefined;

  /** Resolves once the task has run as far as it can without waiting, so that the time which that took is known. */
  function start(task: T): Promise<void> {
    return new Promise((resolve) => {
      slots(() => {
        resolve();
        return work.run(task);
      })
        .catch((error: unknown) => failures.push(error))
        .finally(() => onSlotFreed?.());
    });
  }

  function slotFreed(): Promise<void> {
    return new Promise((resolve) => {
      onSlotFreed = resolve;
    });
  }

  /** A task is taken only when a slot is free, so that the best one is chosen as late as can be. */
  function takeBatch(): T[] {
    const batch: T[] = [];
    while (batch.length < Math.min(BATCH, concurrency - slots.activeCount)) {
      const task = work.take();
      if (!task) break;
      batch.push(task);
    }
    return batch;
  }

  while (failures.length === 0) {
    const batch = takeBatch();
    if (batch.length === 0 && work.isIdle()) return;
    if (batch.length === 0) await slotFreed();
    for (const task of batch) {
      await start(task);
      await pause();
    }
  }
  throw failures[0];
}

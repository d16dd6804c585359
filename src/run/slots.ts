// Keeps up to a number of tasks running, for as long as there are any.
import { timeSlicer } from '../adapters/time-slice.js';

export interface Work<T> {
  /** The next task to run, if one may start now. */
  take(): T | undefined;
  /** Gives a promise unless the task has ended already. */
  run(task: T): Promise<void> | undefined;
  isDone(): boolean;
}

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

  async function runAndPause(task: T): Promise<void> {
    await work.run(task);
    await pause();
  }

  return new Promise((resolve, reject) => {
    // A task is taken only when a slot is free, so that the best one is chosen as late as can be.
    function fillSlots(): void {
      while (slots.activeCount < concurrency) {
        const task = work.take();
        if (!task) break;
        slots(runAndPause, task).then(fillSlots).catch(reject);
      }
      if (work.isDone()) resolve();
    }
    fillSlots();
  });
}

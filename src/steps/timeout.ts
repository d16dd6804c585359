// Limits the time of a task.
import { cleanupAfter } from '../adapters/abort.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { TaskRun } from './task-run.js';

/**
 * How long a timed-out action has to heed its signal and tidy up, before the run goes on without it.
 * Its programs are waited for in any case.
 */
const GRACE_MS = 250;

export async function withTimeout<T>(run: TaskRun, ms: number, work: () => Promise<T>): Promise<T> {
  const { clock } = run.context;
  const deadline = clock.now() + ms;
  let timeout: SlipwayError | undefined;

  function expire(): SlipwayError {
    timeout ??= new SlipwayError('TASK_TIMED_OUT', `The task timed out after ${ms} ms.${run.timeoutDetail?.() ?? ''}`);
    run.abort(timeout);
    return timeout;
  }

  // An action that holds the thread keeps the timer from firing, so the clock is read after each action too.
  run.throwIfOverdue = () => {
    if (timeout !== undefined || clock.now() > deadline) throw expire();
  };

  let cancelTimer: (() => void) | undefined;
  const abandoned = new Promise<never>((_resolve, reject) => {
    cancelTimer = clock.setTimer(ms, () => {
      cancelTimer = clock.setTimer(GRACE_MS, () => reject(expire()));
      expire();
    });
  });

  try {
    const outcome = await Promise.race([work(), abandoned]);
    if (timeout) throw timeout;
    return outcome;
  } catch (error) {
    throw timeout ?? error;
  } finally {
    cancelTimer?.();
    if (timeout) await cleanupAfter(run.signal);
    await run.release?.();
  }
}

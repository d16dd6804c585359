// Keeps two processes from running one task at once.
import { messageOf } from '../errors/describe.js';
import { acquireLock } from '../files/lock.js';
import type { Turn } from './turn.js';

export async function withLock<T>(
  turn: Turn,
  lockFile: string,
  work: (lock: { hasWaited: boolean }) => Promise<T>,
): Promise<T> {
  const { context } = turn;
  let hasWaited = false;
  let unlock: (() => Promise<void>) | undefined;
  try {
    unlock = await acquireLock(context, lockFile, () => {
      hasWaited = true;
      context.logger.lifecycle('Waiting for another run of this task to end.');
    });
  } catch (error) {
    turn.throwIfAborted();
    context.logger.warn(`Could not lock the task against other processes: ${messageOf(error)}`);
  }

  let unlocked: Promise<void> | undefined;
  turn.release = async () => {
    unlocked ??= unlock?.();
    await unlocked;
  };
  try {
    return await work({ hasWaited });
  } finally {
    await turn.release();
  }
}

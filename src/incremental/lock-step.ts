// Keeps two processes from running one task at once.
import { messageOf } from '../errors/describe.js';
import { acquireLock } from '../files/lock.js';
import type { Turn } from './turn.js';

export interface Lock {
  hasWaited: boolean;
  /** It is given up early if an action outlives its time-out. */
  isHeld: boolean;
}

export async function withLock<T>(turn: Turn, lockFile: string, work: (lock: Lock) => Promise<T>): Promise<T> {
  const { context } = turn;
  const lock: Lock = { hasWaited: false, isHeld: true };
  let unlock: (() => Promise<void>) | undefined;
  try {
    unlock = await acquireLock(context, lockFile, () => {
      lock.hasWaited = true;
      context.logger.lifecycle('Waiting for another run of this task to end.');
    });
  } catch (error) {
    turn.throwIfAborted();
    context.logger.warn(`Could not lock the task against other processes: ${messageOf(error)}`);
  }

  turn.scope.sharedFolders.forget();
  let unlocked: Promise<void> | undefined;
  turn.release = async () => {
    lock.isHeld = false;
    unlocked ??= unlock?.();
    await unlocked;
  };
  try {
    return await work(lock);
  } finally {
    await turn.release();
  }
}

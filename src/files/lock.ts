import { sleep, type Clock } from '../adapters/clock.js';
import type { FileSystem } from '../adapters/file-system.js';

const RETRY_MS = 25;

/** Waits for the lock named by `path`, and resolves with its release. `onWait` is called once if the lock is taken. */
export async function acquireLock(
  context: { fs: FileSystem; clock: Clock; signal: AbortSignal },
  path: string,
  onWait?: () => void,
): Promise<() => Promise<void>> {
  let release = await context.fs.tryLock(path);
  if (!release) onWait?.();
  while (!release) {
    await sleep(context.clock, RETRY_MS, context.signal);
    release = await context.fs.tryLock(path);
  }
  return release;
}

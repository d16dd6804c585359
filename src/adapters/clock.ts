import { onAbort } from './abort.js';

/** Time and timers. */
export interface Clock {
  /** Milliseconds since 1970. It may hold a fraction. */
  now(): number;
  /** Calls `callback` once after `ms` milliseconds, unless the returned function is called first. */
  setTimer(ms: number, callback: () => void): () => void;
}

/** Waits, or rejects with the signal's reason. */
export function sleep(clock: Clock, ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const stopListening = onAbort(signal, () => {
      cancel();
      reject(signal?.reason as Error);
    });
    const cancel = clock.setTimer(ms, () => {
      stopListening();
      resolve();
    });
  });
}

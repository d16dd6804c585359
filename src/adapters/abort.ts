// What goes with an AbortSignal: who waits for it, and the tidying that it has set off.

interface Audience {
  readonly callbacks: Set<() => void>;
  readonly listener: () => void;
}

const audiences = new WeakMap<AbortSignal, Audience>();
const cleanups = new WeakMap<AbortSignal, Promise<unknown>[]>();

/**
 * Calls `callback` when the signal is aborted, unless the returned function is called first.
 * All callers share one listener, because Node prints a warning for the eleventh.
 */
export function onAbort(signal: AbortSignal | undefined, callback: () => void): () => void {
  if (!signal) return () => undefined;

  const { callbacks, listener } = audiences.get(signal) ?? createAudience(signal);
  const own = (): void => callback();
  if (callbacks.size === 0) signal.addEventListener('abort', listener, { once: true });
  callbacks.add(own);
  return () => {
    if (callbacks.delete(own) && callbacks.size === 0) signal.removeEventListener('abort', listener);
  };
}

function createAudience(signal: AbortSignal): Audience {
  const callbacks = new Set<() => void>();
  const audience = { callbacks, listener: () => callbacks.forEach((callback) => callback()) };
  audiences.set(signal, audience);
  return audience;
}

/** Settles as the work does, or with the signal's reason if that comes first. */
export function unlessAborted<T>(work: () => Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const stopListening = onAbort(signal, () => reject(signal?.reason as Error));
    void work().then(resolve, reject).finally(stopListening);
  });
}

/** Notes work that an abort has set off and that is sure to end, such as killing a program. */
export function noteCleanup(signal: AbortSignal, cleanup: Promise<unknown>): void {
  cleanups.set(signal, [...(cleanups.get(signal) ?? []), cleanup]);
}

export async function cleanupAfter(signal: AbortSignal): Promise<void> {
  await Promise.allSettled(cleanups.get(signal) ?? []);
}

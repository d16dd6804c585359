/** A value, or a function that gives it each time it is needed, so that it can follow later changes. */
export type Lazy<T> = T | (() => T);

export function valueOf<T>(lazy: Lazy<T>): T {
  return typeof lazy === 'function' ? (lazy as () => T)() : lazy;
}

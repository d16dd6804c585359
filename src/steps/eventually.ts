/**
 * A value, or a promise of it if there is something to wait for. The steps of a task give these, because a promise for
 * each step makes a graph of quick tasks slower than hereby's; docs/benchmarks.md has the figures.
 */
export type Eventually<T> = T | Promise<T>;

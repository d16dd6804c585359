/**
 * A value, or a promise of it if there is something to wait for. The steps of a task give these, because a promise for
 * each step makes the graph benchmark allocate a third more.
 */
export type Eventually<T> = T | Promise<T>;

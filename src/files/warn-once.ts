import type { Logger } from './file-context.js';

/** What each logger has been told. A task has a new logger in each run. */
const told = new WeakMap<Logger, Set<string>>();

/** For the slips of a collection or a copy spec, which one task may read many times. */
export function warnOnce(context: { readonly logger: Logger }, messages: readonly string[]): void {
  // A task's logger is made on first use, so it is left alone while there is nothing to say.
  if (messages.length === 0) return;

  const { logger } = context;
  const known = told.get(logger) ?? new Set();
  told.set(logger, known);
  for (const message of messages) {
    if (!known.has(message)) logger.warn(message);
    known.add(message);
  }
}

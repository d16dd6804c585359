import { resolve } from 'node:path';
import { completeAdapters } from '../adapters/node/adapters.js';
import type { FileContext } from './file-context.js';

/** A context for work outside a task: what is not given is Node's, and nothing is logged. */
export function completeContext(context: Partial<FileContext>): FileContext {
  const adapters = completeAdapters(context);
  const ignore = (): void => undefined;
  const {
    signal = new AbortController().signal,
    progress = ignore,
    logger = { debug: ignore, info: ignore, lifecycle: ignore, warn: ignore, quiet: ignore, error: ignore },
  } = context;
  return { ...adapters, dir: resolve(adapters.environment.cwd, context.dir ?? ''), signal, progress, logger };
}

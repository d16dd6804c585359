import type { Adapters } from '../adapters/adapters.js';
import { checkAdapters } from '../adapters/check-adapters.js';
import { checkChoice, checkOptions, invalidSetting } from '../checks/values.js';
import type { BuildCache } from '../incremental/cache/build-cache.js';
import type { BuildEvent } from '../results/events.js';

/** How to run a graph. */
export interface ExecuteOptions {
  /** How many tasks may run at once: a whole number from 1, the default, or `Infinity`. */
  readonly concurrency?: number;
  /** After a failure, goes on with every task that does not depend on a failed one. */
  readonly continueOnFailure?: boolean;
  /** At the first failure, aborts the tasks that are running. What they throw then is not among the failures. */
  readonly abortOnFailure?: boolean;
  /** Cancels the run. Running tasks have their signals aborted and are waited for; owed finalizers still run. */
  readonly signal?: AbortSignal;
  /** Is told of all that happens, as it happens. If it throws, the run goes on, and fails at its end. */
  readonly onEvent?: (event: BuildEvent) => unknown;
  /** Runs nothing, and reports each planned task as `'SKIPPED'`. */
  readonly dryRun?: boolean;
  /** Runs the actions of tasks that are up to date or in the cache, too. */
  readonly rerun?: boolean;
  /** Where cacheable tasks look for their outputs. Of several, the first is asked first, and gets what others had. */
  readonly buildCache?: BuildCache | readonly BuildCache[];
  /** Replaces adapters for this run. */
  readonly adapters?: Partial<Adapters>;
  /** For tasks with no project: where relative paths start and state is saved. By default, the working directory. */
  readonly dir?: string;
}

const FLAGS = ['continueOnFailure', 'abortOnFailure', 'dryRun', 'rerun'] as const;

/** The options that a graph and a project both take. */
export const EXECUTE_OPTIONS = ['concurrency', 'signal', 'onEvent', 'buildCache', 'adapters', ...FLAGS];

export function checkExecuteOptions(owner: string, options: ExecuteOptions, further: readonly string[]): void {
  checkOptions(owner, options, [...EXECUTE_OPTIONS, ...further]);
  const { concurrency = 1, signal, onEvent, dir = '.' } = options;

  const isWholeNumber = Number.isInteger(concurrency) && concurrency >= 1;
  if (!isWholeNumber && concurrency !== Infinity) {
    throw invalidSetting('concurrency', 'a whole number from 1, or Infinity', concurrency);
  }
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    throw invalidSetting('signal', 'an AbortSignal', signal);
  }
  if (onEvent !== undefined && typeof onEvent !== 'function') throw invalidSetting('onEvent', 'a function', onEvent);
  if (typeof dir !== 'string') throw invalidSetting('dir', 'a path', dir);

  checkAdapters(options.adapters);
  for (const flag of FLAGS) checkChoice(flag, options[flag], [true, false, undefined]);
  if (options.abortOnFailure && options.continueOnFailure) {
    throw invalidSetting('abortOnFailure', 'false while continueOnFailure is set', true);
  }
  for (const cache of cachesOf(options)) checkCache(cache);
}

function checkCache(cache: BuildCache): void {
  if (typeof cache?.load === 'function' && typeof cache.store === 'function') return;
  // The value is not shown, because it may be a URL or an option object that holds credentials.
  const expected = 'a BuildCache, such as a DirectoryBuildCache, or a list of them';
  throw invalidSetting('The type of buildCache', expected, typeof cache);
}

export function cachesOf({ buildCache = [] }: ExecuteOptions): readonly BuildCache[] {
  return [buildCache].flat();
}

// Makes a whole context from what a caller outside a task gives.
import { isAbsolute, resolve } from 'node:path';
import type { Adapters } from '../adapters/adapters.js';
import { checkAdapters } from '../adapters/check-adapters.js';
import { completeAdapters } from '../adapters/node/adapters.js';
import { invalidSetting } from '../checks/values.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { FileContext, Logger, LogLevel } from './file-context.js';

/** Any part of a context. The adapters may stand in it one by one, or together as a project holds them. */
export type PartialContext = Partial<FileContext> & { readonly adapters?: Partial<Adapters> };

const ADAPTER_NAMES = ['fs', 'archives', 'processes', 'http', 'clock', 'environment'] as const;
const MEMBER_NAMES = [...ADAPTER_NAMES, 'signal', 'logger', 'progress'] as const;

/** What every search for files calls. */
const NEEDED_METHODS: Readonly<Record<string, string>> = { fs: 'stat', signal: 'throwIfAborted' };

/** Names that are tried for the members which say where the files are. */
const GUESSES = {
  dir: ['cwd', 'baseDir', 'directory'],
  adapters: ['adapter', 'adaptors'],
  fs: ['fileSystem', 'filesystem'],
};

/**
 * What is not given is Node's, and nothing is logged. A whole context is returned as it is, because work that is
 * done once in a task's run is remembered by that task's context.
 */
export function completeContext(context: PartialContext = {}): FileContext {
  if (typeof context !== 'object' || context === null || Array.isArray(context)) {
    throw invalidSetting('The context', "a task's context or a part of one, such as { dir }", context);
  }
  if (isComplete(context)) return context;
  checkMembers(context);

  const adapters = completeAdapters(context, completeAdapters(checkAdapters(context.adapters)));
  return {
    ...context,
    ...adapters,
    dir: resolve(adapters.environment.cwd, context.dir ?? ''),
    signal: context.signal ?? new AbortController().signal,
    logger: completeLogger(context.logger),
    progress: context.progress ?? (() => undefined),
  };
}

function isComplete(context: PartialContext): context is FileContext {
  const { dir } = context;
  return typeof dir === 'string' && isAbsolute(dir) && MEMBER_NAMES.every((name) => context[name] !== undefined);
}

/** A context may hold more than is read here, so only names that would lead to the wrong files are refused. */
function checkMembers(context: PartialContext): void {
  for (const [name, guesses] of Object.entries(GUESSES)) {
    const guess = guesses.find((other) => other in context);
    if (guess !== undefined && !(name in context)) {
      throw new SlipwayError('INVALID_SETTING', `The context has no member '${guess}'. Use ${name}.`);
    }
  }
  const dir = context.dir ?? '';
  if (typeof dir !== 'string') throw invalidSetting('dir of the context', 'a path', dir);
  for (const name of MEMBER_NAMES) {
    const member: unknown = context[name];
    if (!isUsable(member, NEEDED_METHODS[name])) {
      throw invalidSetting(`${name} of the context`, `like the ${name} of a task's context`, member);
    }
  }
}

function isUsable(member: unknown, method: string | undefined): boolean {
  if (member === undefined || member === null) return true;
  if (typeof member !== 'object' && typeof member !== 'function') return false;
  return method === undefined || method in member;
}

/** A logger may lack levels, as `{ warn }` and `console` do. */
function completeLogger(given: Partial<Logger> | undefined): Logger {
  const at = (level: LogLevel) => (message: string) => given?.[level]?.(message);
  return {
    debug: at('debug'),
    info: at('info'),
    lifecycle: at('lifecycle'),
    warn: at('warn'),
    quiet: at('quiet'),
    error: at('error'),
  };
}

// Checks of what the built-in caches are given, and advice for what is set on them in vain.
import { invalidSetting } from '../../checks/values.js';
import { isKey } from '../../files/cache-folder.js';
import type { FileContext } from '../../files/file-context.js';
import type { BuildCacheEntry } from './build-cache.js';

/** Names that other tools have for the settings of any cache. */
export const COMMON_GUESSES = {
  enabled: "the option 'buildCache' of a run",
  isPush: 'push',
  readOnly: 'push',
};

export function checkKey(key: string): void {
  if (typeof key !== 'string' || !isKey(key)) throw invalidSetting('A build cache key', '64 hex digits', key);
}

export function checkPositive(setting: string, value: number): number {
  if (typeof value !== 'number' || !(value > 0)) throw invalidSetting(setting, 'a positive number', value);
  return value;
}

export function checkReceiver(receive: unknown): void {
  if (typeof receive !== 'function') throw invalidSetting('The receiver of a build cache entry', 'a function', receive);
}

export function checkEntry(entry: BuildCacheEntry): void {
  if (typeof entry?.size !== 'number' || typeof entry.read !== 'function') {
    throw invalidSetting('A build cache entry', 'an object with size and read()', entry);
  }
}

/** A caller outside a run may give a context that has only the members which the call uses. */
export function checkContext(context: FileContext, used: readonly (keyof FileContext)[]): void {
  const missing = used.find((member) => context?.[member] === undefined);
  if (missing === undefined) return;
  // An object is not shown, because its environment may hold secrets.
  if (typeof context === 'object' && context !== null) {
    throw invalidSetting(`The context's ${missing}`, 'that of a task', undefined);
  }
  throw invalidSetting('The context', 'that of a task', context);
}

/** Advice for those who assign what only a constructor takes. */
export function constructorOption(name: string): string {
  return `the option '${name}' of its constructor`;
}

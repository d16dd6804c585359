// Checks of what users pass in.
import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { didYouMean } from '../errors/suggest.js';

/** The error for a setting or argument that has the wrong value. */
export function invalidSetting(setting: string, expected: string, value: unknown): SlipwayError {
  return new SlipwayError('INVALID_SETTING', `${setting} must be ${expected}, but is ${show(value)}.`);
}

/** Refuses an option object with a key that is not known, which is most often a typing error. */
export function checkOptions(owner: string, options: object, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw invalidSetting(`The options of ${owner}`, 'an object', options);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    throw new SlipwayError('INVALID_SETTING', `${owner} has no option ${show(unknown)}.${didYouMean(unknown, known)}`);
  }
}

export function checkChoice<T>(setting: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  const shown = choices.filter((choice) => choice !== undefined).map(show);
  throw invalidSetting(setting, `${shown.slice(0, -1).join(', ')} or ${shown.at(-1)}`, value);
}

export function checkFilled(setting: string, value: unknown): string {
  if (typeof value !== 'string' || value === '' || value.includes('\0')) {
    throw invalidSetting(setting, 'a non-empty string', value);
  }
  return value;
}

export function checkCallback<T>(setting: string, callback: T): T {
  if (typeof callback !== 'function') throw invalidSetting(`The argument to ${setting}`, 'a function', callback);
  return callback;
}

/** Unlike `Array.isArray`, it leaves the type of a read-only list alone. */
export function isList(value: unknown): boolean {
  return Array.isArray(value);
}

/** Whether a value is a promise, or acts as one. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as { then?: unknown } | null | undefined)?.then === 'function';
}

/**
 * Tells whether a function that must be synchronous returned a promise.
 * The caller reports that, so the promise's own failure is dropped.
 */
export function dropPromise(returned: unknown): boolean {
  if (!isThenable(returned)) return false;
  returned.then(undefined, () => undefined);
  return true;
}

/** The text `'false'`, as from an environment variable, must not count as true. */
export function checkBoolean(setting: string, value: boolean): boolean {
  return checkChoice(setting, value, [true, false]);
}

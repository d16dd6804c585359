import { SlipwayError } from './slipway-error.js';
import { didYouMean } from './suggest.js';

/** Shows any value in a message, without throwing. */
export function show(value: unknown): string {
  if (typeof value === 'string') return /[\p{Cc}\p{Cs}]/u.test(value) ? JSON.stringify(value) : `'${value}'`;
  if (typeof value === 'function') return `a function${value.name ? ` (${value.name})` : ''}`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Promise) return 'a promise';
  try {
    const text = JSON.stringify(value);
    return text.length > 200 ? `${text.slice(0, 200)}…` : text;
  } catch {
    return 'an object';
  }
}

/** The message of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  if (typeof thrown === 'string') return thrown;
  const message = (thrown as { message?: unknown } | null | undefined)?.message;
  return typeof message === 'string' ? message : show(thrown);
}

/** The `code` of whatever was thrown, such as `ENOENT`. */
export function codeOf(thrown: unknown): unknown {
  return (thrown as { code?: unknown } | null | undefined)?.code;
}

/** The error for a setting or argument that has the wrong value. */
export function invalidSetting(setting: string, expected: string, value: unknown): SlipwayError {
  return new SlipwayError('INVALID_SETTING', `${setting} must be ${expected}, but is ${show(value)}.`);
}

/** Whether a value is a promise, or acts as one. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as { then?: unknown } | null | undefined)?.then === 'function';
}

/** Refuses an option object with a key that is not known, which is most often a typing error. */
export function checkOptions(owner: string, options: object, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) throw invalidSetting(`The options of ${owner}`, 'an object', options);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new SlipwayError('INVALID_SETTING', `${owner} has no option ${show(unknown)}.${didYouMean(unknown, known)}`);
}

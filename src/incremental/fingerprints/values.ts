import { digestOf } from '../../bytes/digest.js';
import { SlipwayError } from '../../errors/slipway-error.js';

/** A digest that differs whenever an action could tell two values apart, by the order of their keys too. */
export function digestOfValue(name: string, value: unknown): string {
  return digestOf(encode(value, name, []));
}

function encode(value: unknown, where: string, parents: readonly unknown[]): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function' || typeof value === 'symbol') throw refusal(where, `a ${typeof value}`);
  if (typeof value !== 'object' || value === null) {
    return `${typeof value} ${Object.is(value, -0) ? '-0' : String(value)}`;
  }
  if (parents.includes(value)) throw refusal(where, 'a part of itself');
  const trail = [...parents, value];
  const list = (items: Iterable<unknown>): string =>
    `[${Array.from(items, (item, index) => encode(item, `${where}[${index}]`, trail)).join()}]`;
  if (Array.isArray(value)) return list(value);
  if (value instanceof Map) return `map${list(value)}`;
  if (value instanceof Set) return `set${list(value)}`;
  if (value instanceof Date) return `date ${value.getTime()}`;
  if (value instanceof RegExp || value instanceof URL) {
    return `${value instanceof URL ? 'url' : 'regexp'} ${JSON.stringify(String(value))}`;
  }
  if (value instanceof Uint8Array) return `bytes ${digestOf(value)}`;
  const prototype = Object.getPrototypeOf(value) as object | null;
  // Not compared with Object.prototype, because a test runner's sandbox has its own.
  if (prototype !== null && Object.getPrototypeOf(prototype) !== null) {
    throw refusal(where, `an instance of ${value.constructor?.name || 'a class'}`);
  }
  return `{${Object.entries(value)
    .map(([key, item]) => `${JSON.stringify(key)}:${encode(item, `${where}.${key}`, trail)}`)
    .join()}}`;
}

function refusal(where: string, what: string): SlipwayError {
  return new SlipwayError(
    'INVALID_SETTING',
    `The input property '${where}' is ${what}, which cannot be compared between runs. Declare plain data, and declare files with inputs.files.`,
  );
}

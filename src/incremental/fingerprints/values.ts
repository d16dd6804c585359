// Digests of the values that a task declares as input properties.
import { digestOf } from '../../bytes/digest.js';
import { SlipwayError } from '../../errors/slipway-error.js';

/** A digest that differs whenever an action could tell two values apart, by the order of their keys too. */
export function digestOfValue(name: string, value: unknown): string {
  return digestOf(encode(value, name, []));
}

/** `where` names the value in messages, and `parents` are the objects that hold it. */
function encode(value: unknown, where: string, parents: readonly unknown[]): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function' || typeof value === 'symbol') throw refusal(where, `a ${typeof value}`);
  if (Object.is(value, -0)) return 'number -0';
  if (typeof value !== 'object' || value === null) return `${typeof value} ${String(value)}`;
  if (parents.includes(value)) throw refusal(where, 'a part of itself');
  return encodeObject(value, where, [...parents, value]);
}

function encodeObject(value: object, where: string, parents: readonly unknown[]): string {
  function encodeItems(items: Iterable<unknown>): string {
    return `[${Array.from(items, (item, index) => encode(item, `${where}[${index}]`, parents)).join()}]`;
  }
  function encodeMember([key, item]: [string, unknown]): string {
    return `${JSON.stringify(key)}:${encode(item, `${where}.${key}`, parents)}`;
  }

  // A test runner's sandbox has classes of its own, so `instanceof` would not know these.
  const tag = Object.prototype.toString.call(value).slice('[object '.length, -1);
  if (Array.isArray(value)) return encodeItems(value);
  if (tag === 'Map' || tag === 'Set') return tag.toLowerCase() + encodeItems(value as Iterable<unknown>);
  if (tag === 'Date') return `date ${(value as Date).getTime()}`;
  if (tag === 'RegExp') return `regexp ${JSON.stringify((value as RegExp).toString())}`;
  if (tag === 'URL') return `url ${JSON.stringify((value as URL).href)}`;
  if (tag === 'Uint8Array') return `bytes ${digestOf(value as Uint8Array)}`;
  if (!isPlainObject(value)) throw refusal(where, `an instance of ${value.constructor?.name || 'a class'}`);
  return `{${Object.entries(value).map(encodeMember).join()}}`;
}

function isPlainObject(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function refusal(where: string, what: string): SlipwayError {
  return new SlipwayError(
    'INVALID_SETTING',
    `The input property '${where}' is ${what}, which cannot be compared between runs. ` +
      'Declare plain data, and declare files with inputs.files.',
  );
}

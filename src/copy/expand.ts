// Fills in `${name}`. Source files are data, so nothing in them is evaluated.
import { literalPattern } from '../checks/literal-pattern.js';
import { checkOptions, invalidSetting, isList } from '../checks/values.js';
import { show } from '../errors/describe.js';
import { didYouMean } from '../errors/suggest.js';
import { valueOf } from '../files/lazy.js';
import type { TextFilter } from './text-filters.js';

/** How placeholders are written. */
export interface ExpandOptions {
  /** What stands before and after a name; by default `['${', '}']`. */
  readonly delimiters?: readonly [open: string, close: string];
}

const INSERTABLE_TYPES = ['string', 'number', 'boolean', 'bigint'];

export function expander(values: object, options: ExpandOptions = {}): TextFilter {
  checkOptions('expand', options, ['delimiters']);
  if (typeof values !== 'object' || values === null || Symbol.iterator in values) {
    throw invalidSetting('The values to expand', 'an object with a property for each name', values);
  }
  const [open, close] = delimitersOf(options);
  const [escape = ''] = open;
  const placeholder = new RegExp(
    `(${literalPattern(escape)})?${literalPattern(open)}` +
      `([\\p{L}_][\\p{L}\\p{M}\\p{N}\\p{Join_Control}_.-]*?)${literalPattern(close)}`,
    'gu',
  );

  return (text) =>
    text.replace(placeholder, (found, escaped: string | undefined, name: string, offset: number) => {
      if (escaped) return found.slice(escaped.length);
      const value = lookUp(values, name);
      if (INSERTABLE_TYPES.includes(typeof value)) return String(value);

      const line = text.slice(0, offset).split(/\r\n?|\n/).length;
      const problem = problemWith(name, value, values);
      throw new Error(`${found} in line ${line} ${problem} To keep it as it is, write ${escape}${found}.`);
    });
}

function delimitersOf({ delimiters = ['${', '}'] }: ExpandOptions): readonly [open: string, close: string] {
  const isText = (delimiter: unknown): boolean => typeof delimiter === 'string' && delimiter !== '';
  if (isList(delimiters) && delimiters.length === 2 && delimiters.every(isText)) return delimiters;
  throw invalidSetting('delimiters', 'two non-empty strings', delimiters);
}

/** A name with dots is a key of its own, or else a way through nested objects. */
function lookUp(values: object, name: string): unknown {
  const keys = keyIn(values, name) in values ? [name] : name.split('.');
  let value: unknown = values;
  for (const key of keys) {
    if (typeof value !== 'object' || value === null || key in Object.prototype) return undefined;
    value = valueOf((value as Record<string, unknown>)[keyIn(value, key)]);
  }
  return value;
}

/** Editors differ in whether they save an accent with its letter or after it. */
function keyIn(values: object, name: string): string {
  if (name in values) return name;
  return Object.keys(values).find((key) => key.normalize() === name.normalize()) ?? name;
}

function problemWith(name: string, value: unknown, values: object): string {
  if (value !== undefined) return `is ${show(value)}, not text or a number.`;
  const otherNames = Object.keys(values).filter((key) => key !== name);
  return `has no value.${didYouMean(name, otherNames)}`;
}

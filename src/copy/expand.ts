// Fills in `${name}`. Source files are data, so nothing in them is evaluated.
import { checkOptions, invalidSetting } from '../checks/values.js';
import { show } from '../errors/describe.js';
import { didYouMean } from '../errors/suggest.js';
import { valueOf } from '../files/lazy.js';
import type { TextFilter } from './text-filters.js';

/** How placeholders are written. */
export interface ExpandOptions {
  /** What stands before and after a name; by default `['${', '}']`. */
  readonly delimiters?: readonly [open: string, close: string];
}

export function expander(values: object, options: ExpandOptions = {}): TextFilter {
  checkOptions('expand', options, ['delimiters']);
  const { delimiters = ['${', '}'] } = options;
  if (typeof values !== 'object' || values === null || Symbol.iterator in values) {
    throw invalidSetting('The values to expand', 'an object with a property for each name', values);
  }
  const isPair =
    Array.isArray(delimiters) &&
    delimiters.length === 2 &&
    delimiters.every((delimiter) => typeof delimiter === 'string' && delimiter !== '');
  if (!isPair) throw invalidSetting('delimiters', 'two non-empty strings', delimiters);
  const [open, close] = delimiters;
  const placeholder = new RegExp(
    `(${literal(open[0]!)})?${literal(open)}([\\p{L}_][\\p{L}\\p{N}_.-]*?)${literal(close)}`,
    'gu',
  );
  return (text) =>
    text.replace(placeholder, (found, escape: string | undefined, name: string, offset: number) => {
      if (escape) return found.slice(escape.length);
      const value = lookUp(values, name);
      if (
        typeof value === 'string' ||
        typeof value === 'number' ||
        typeof value === 'boolean' ||
        typeof value === 'bigint'
      ) {
        return String(value);
      }
      const problem =
        value === undefined
          ? `has no value.${didYouMean(
              name,
              Object.keys(values).filter((key) => key !== name),
            )}`
          : `is ${show(value)}, not text or a number.`;
      throw new Error(
        `${found} in line ${text.slice(0, offset).split(/\r\n?|\n/).length} ${problem} To keep it as it is, write ${open[0]}${found}.`,
      );
    });
}

/** A name with dots is a key of its own, or else a way through nested objects. */
function lookUp(values: object, name: string): unknown {
  let value: unknown = values;
  for (const key of name in values ? [name] : name.split('.')) {
    value =
      typeof value === 'object' && value !== null && !(key in Object.prototype)
        ? valueOf((value as Record<string, unknown>)[key])
        : undefined;
  }
  return value;
}

function literal(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}

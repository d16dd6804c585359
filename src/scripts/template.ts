// Renders a script's template with eta, set up for scripts rather than HTML.
import { Eta } from 'eta/core';
import { invalidSetting } from '../checks/values.js';
import { messageOf } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { didYouMean } from '../errors/suggest.js';

export const DEFAULT_DELIMITERS = ['<%', '%>'] as const;

export function renderTemplate(
  name: string,
  template: string,
  delimiters: readonly [string, string],
  variables: object,
): string {
  if (typeof template !== 'string' || template.trim() === '') {
    throw invalidSetting(`The ${name}`, 'the text of a script', template);
  }
  if (!isPairOfStrings(delimiters)) {
    throw invalidSetting('delimiters', "a pair of strings, such as ['{{', '}}']", delimiters);
  }

  const eta = new Eta({
    autoEscape: false,
    autoTrim: false,
    autoFilter: true,
    filterFunction: print,
    debug: true,
    tags: [...delimiters],
  });
  try {
    return eta.renderString(template.replace(/^\uFEFF/, ''), strict(variables, 'it'));
  } catch (error) {
    throw explainFailure(error, name, delimiters[0]);
  }
}

/** Joins each line that ends in a backslash with the next, less its indent, so that a literal can fold long lines. */
export function joinContinuedLines(text: string): string {
  return text.replace(/\\\n */g, '');
}

function isPairOfStrings(value: unknown): boolean {
  return Array.isArray(value) && value.length === 2 && value.every((text) => typeof text === 'string' && text !== '');
}

/** eta starts the message of a run-time error with its line, and follows that of a syntax error with compiled code. */
function explainFailure(error: unknown, name: string, openingTag: string): SlipwayError {
  const cause = (error as Error).cause ?? error;
  if (cause instanceof SlipwayError) return cause;

  const line = /^line \d+/.exec(messageOf(error))?.[0];
  const withoutCode = messageOf(cause).split(/\n=+\n/)[0]!;
  const problem = withoutCode.replace(/\n\n(?! )/, ': ');
  const hint = `If ${openingTag} is meant as text there, set the generator's delimiters to another pair.`;
  const message = line ? `The ${name} failed at ${line}: ${problem}` : `The ${name} failed: ${problem}\n${hint}`;
  return new SlipwayError('TEMPLATE_FAILED', message, { cause });
}

/** The text of a value. One that has none would put `undefined` or `[object Object]` in the script. */
export function print(value: unknown): string {
  if (typeof value === 'function') throw new TypeError('the value to print is a function.');
  if (value === undefined || value === null) throw new TypeError(`the value to print is ${value}.`);
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- a template may print whatever it was given
  const text = String(value);
  if (typeof value === 'object' && text === '[object Object]') {
    throw new TypeError(`the value to print is an object, with ${Object.keys(value).join(', ') || 'no keys'}.`);
  }
  return text;
}

/** A view of plain data in which reading a key that is not there throws. */
function strict<T extends object>(data: T, path: string): T {
  const get = (target: T, key: string | symbol): unknown => {
    if (typeof key === 'string' && key !== 'toJSON' && !(key in target)) {
      throw new ReferenceError(`there is no variable ${path}.${key}.${didYouMean(key, Object.keys(target))}`);
    }
    const value: unknown = Reflect.get(target, key);
    return isPlainObject(value) ? strict(value, `${path}.${String(key)}`) : value;
  };
  return new Proxy({ ...data }, { get });
}

function isPlainObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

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
  if (
    !Array.isArray(delimiters) ||
    delimiters.length !== 2 ||
    !delimiters.every((text) => typeof text === 'string' && text !== '')
  ) {
    throw invalidSetting('delimiters', "a pair of strings, such as ['{{', '}}']", delimiters);
  }
  const eta = new Eta({
    autoEscape: false,
    autoTrim: false,
    autoFilter: true,
    filterFunction: print,
    debug: true,
    tags: [...delimiters] as [string, string],
  });
  try {
    return eta.renderString(template.replace(/^\uFEFF/, ''), strict(variables, 'it'));
  } catch (error) {
    const cause = (error as Error).cause ?? error;
    if (cause instanceof SlipwayError) throw cause;
    // eta starts the message of a run-time error with its line, and follows that of a syntax error with compiled code.
    const line = /^line \d+/.exec(messageOf(error))?.[0];
    const problem = messageOf(cause)
      .split(/\n=+\n/)[0]!
      .replace(/\n\n(?! )/, ': ');
    const hint = line
      ? ''
      : `\nIf ${delimiters[0]} is meant as text there, set the generator's delimiters to another pair.`;
    throw new SlipwayError('TEMPLATE_FAILED', `The ${name} failed${line ? ` at ${line}` : ''}: ${problem}${hint}`, {
      cause,
    });
  }
}

/** The text of a value. One that has none would put `undefined` or `[object Object]` in the script. */
export function print(value: unknown): string {
  if (typeof value === 'function' || value === undefined || value === null) {
    throw new TypeError(`the value to print is ${typeof value === 'function' ? 'a function' : String(value)}.`);
  }
  // eslint-disable-next-line @typescript-eslint/no-base-to-string -- a template may print whatever it was given
  const text = String(value);
  if (typeof value === 'object' && text === '[object Object]') {
    throw new TypeError(`the value to print is an object, with ${Object.keys(value).join(', ') || 'no keys'}.`);
  }
  return text;
}

/** A view of plain data in which reading a key that is not there throws. */
function strict<T extends object>(data: T, path: string): T {
  return new Proxy(
    { ...data },
    {
      get(target, key) {
        if (typeof key === 'string' && key !== 'toJSON' && !(key in target)) {
          throw new ReferenceError(`there is no variable ${path}.${key}.${didYouMean(key, Object.keys(target))}`);
        }
        const value: unknown = Reflect.get(target, key);
        const isPlain =
          typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
        return isPlain ? strict(value, `${path}.${String(key)}`) : value;
      },
    },
  );
}

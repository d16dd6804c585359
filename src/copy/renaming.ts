// The two forms of `rename`, as one function of a name.
import { invalidSetting } from '../checks/values.js';
import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';

export type Renamer = (name: string) => string | undefined;

export function renamerOf(how: string | RegExp | Renamer, replacement: string | undefined): Renamer {
  if (typeof how === 'function') return how;
  if (typeof how !== 'string' && !isRegExp(how)) {
    throw invalidSetting('The pattern given to rename', 'a string, a RegExp or a function', how);
  }
  if (typeof replacement !== 'string') throw invalidSetting('The replacement given to rename', 'a string', replacement);

  // Gradle takes a string for a regular expression. Here it would match no name.
  if (typeof how === 'string' && looksLikeRegExp(how, replacement)) {
    throw new SlipwayError(
      'INVALID_SETTING',
      `The pattern ${show(how)} given to rename looks like a regular expression, but a string is literal text. ` +
        'Pass a RegExp.',
    );
  }
  return (name) => name.replace(how, replacement);
}

/** Unlike `instanceof`, it knows one from another realm, such as a test runner's sandbox. */
function isRegExp(value: unknown): boolean {
  return Object.prototype.toString.call(value) === '[object RegExp]';
}

function looksLikeRegExp(pattern: string, replacement: string): boolean {
  const hasWildcardOrEscape = /\.[*+]|\\\./.test(pattern);
  const usesGroup = /\(.+\)/.test(pattern) && /\$\d/.test(replacement);
  return hasWildcardOrEscape || usesGroup;
}

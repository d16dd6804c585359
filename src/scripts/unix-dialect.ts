import { UNPRINTABLE } from '../errors/printable.js';
import { unsupportedValue, type Dialect, type WordWriter } from './dialect.js';
import { UnixJvmOptEscapeHandler } from './escape-handler.js';
import { partsOf, type LaunchPart } from './launch-argument.js';
import { UNIX_TEMPLATE } from './unix-template.js';

export const UNIX: Dialect = {
  platform: 'unix',
  template: UNIX_TEMPLATE,
  separator: '/',
  listSeparator: ':',
  forbiddenInComment: UNPRINTABLE,
  newEscapeHandler: () => new UnixJvmOptEscapeHandler(),
  newWordWriter,
  finish: (script) => script,
};

function newWordWriter(): WordWriter {
  const setup: string[] = [];

  const word: WordWriter['word'] = (option, handler) => {
    const parts = partsOf(option);
    const write = (part: LaunchPart, index: number): string => {
      if (typeof part === 'string') {
        if (/[\0\ud800-\udfff]/u.test(part)) {
          throw unsupportedValue('unix', part, 'an argument cannot hold a NUL or half of a surrogate pair');
        }
        return handler.escape(part);
      }
      if (!('env' in part)) {
        const next = parts[index + 1];
        return next === undefined || (typeof next === 'string' && next[0] === '/') ? '$APP_HOME' : '${APP_HOME}';
      }
      const fallback = word(part.fallback, handler);
      if (/^"[\w.,:/@+=-]*"$/.test(fallback)) return `\${${part.env}:-${fallback.slice(1, -1)}}`;
      // Shells disagree on quotes, braces and tildes inside ${…}, but not on a variable there.
      const variable = `slipway_fallback${setup.length + 1}`;
      setup.push(`${variable}=${fallback}`);
      return `\${${part.env}:-$${variable}}`;
    };
    return `"${parts.map(write).join('')}"`;
  };

  return { word, setup: () => setup };
}

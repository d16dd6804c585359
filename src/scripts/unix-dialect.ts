// How a POSIX shell script spells paths and options.
import { UNPRINTABLE } from '../errors/printable.js';
import { unsupportedValue, type Dialect, type Escaper, type WordWriter } from './dialect.js';
import { UnixJvmOptEscapeHandler } from './escape-handler.js';
import { partsOf, type LaunchOption, type LaunchPart } from './launch-argument.js';
import { unixTemplate } from './unix-template.js';

export const UNIX: Dialect = {
  platform: 'unix',
  separator: '/',
  listSeparator: ':',
  forbiddenInComment: UNPRINTABLE,
  defaultTemplate: unixTemplate,
  newEscapeHandler: () => new UnixJvmOptEscapeHandler(),
  newWordWriter: () => new UnixWordWriter(),
  finish: (script) => script,
};

const PLAIN_WORD = /^"[\w.,:/@+=-]*"$/;

class UnixWordWriter implements WordWriter {
  readonly #setup: string[] = [];

  word(option: LaunchOption, escaper: Escaper): string {
    const parts = partsOf(option);
    const texts = parts.map((part, index) => {
      if (typeof part === 'string') return escapeText(part, escaper);
      if ('env' in part) return this.#variable(part.env, this.word(part.fallback, escaper));
      return homeBefore(parts[index + 1]);
    });
    return `"${texts.join('')}"`;
  }

  setup(): string[] {
    return this.#setup;
  }

  #variable(name: string, fallbackWord: string): string {
    if (PLAIN_WORD.test(fallbackWord)) return `\${${name}:-${fallbackWord.slice(1, -1)}}`;
    // Shells disagree on quotes, braces and tildes inside ${…}, but not on a variable there.
    const fallback = `slipway_fallback${this.#setup.length + 1}`;
    this.#setup.push(`${fallback}=${fallbackWord}`);
    return `\${${name}:-$${fallback}}`;
  }
}

function escapeText(text: string, escaper: Escaper): string {
  if (/[\0\ud800-\udfff]/u.test(text)) {
    throw unsupportedValue('unix', text, 'an argument cannot hold a NUL or half of a surrogate pair');
  }
  return escaper.escape(text);
}

/** The variable has braces only where what follows might be taken for more of its name. */
function homeBefore(next: LaunchPart | undefined): string {
  const endsName = next === undefined || (typeof next === 'string' && next.startsWith('/'));
  return endsName ? '$APP_HOME' : '${APP_HOME}';
}

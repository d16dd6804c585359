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
  defaultVariable,
  finish: (script) => script,
};

const PLAIN_WORD = /^"[\w.,:/@+=-]*"$/;

/** Some shells give these a value of their own, which the program would never see. */
const SET_BY_SHELLS = /^(HOME|HOST|HOSTNAME|LOGNAME|USERNAME|PATH|SHELL|TERM|LINES|COLUMNS|OSTYPE|TMOUT|WATCH)$/;

function defaultVariable(name: string, value: LaunchOption): string[] {
  const writer = new UnixWordWriter();
  const word = writer.word(value, new UnixJvmOptEscapeHandler());
  const forgetShellsOwn = `case $(export -p) in *' ${name}'[=\\ ]*) ;; *) unset ${name} ;; esac`;
  const lines = [
    ...writer.setup(),
    ...(SET_BY_SHELLS.test(name) ? [forgetShellsOwn] : []),
    `[ -n "\${${name}+set}" ] || ${name}=${word}; export ${name}`,
  ];
  return lines.map((line) => `  ${line}`);
}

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

  wordUnlessEmpty(option: LaunchOption, escaper: Escaper): string {
    const texts = partsOf(option).map((part) => {
      const isBare = typeof part === 'object' && 'env' in part && partsOf(part.fallback).length === 0;
      const name = isBare ? part.env : this.#keep(this.word({ parts: [part] }, escaper));
      return `\${${name}:+"$${name}"}`;
    });
    return texts.join('');
  }

  setup(): string[] {
    return this.#setup;
  }

  #variable(name: string, fallbackWord: string): string {
    if (PLAIN_WORD.test(fallbackWord)) return `\${${name}:-${fallbackWord.slice(1, -1)}}`;
    // Shells disagree on quotes, braces and tildes inside ${…}, but not on a variable there.
    return `\${${name}:-$${this.#keep(fallbackWord)}}`;
  }

  /** Gives the name of a new variable that holds a word. */
  #keep(word: string): string {
    const name = `slipway_fallback${this.#setup.length + 1}`;
    this.#setup.push(`${name}=${word}`);
    return name;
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

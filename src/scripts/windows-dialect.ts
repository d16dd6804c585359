import { isPrintable } from '../errors/printable.js';
import { DOUBLE_BEFORE, ESCAPE_ROUTINE, escapeLines, QUOTE } from './batch-text.js';
import { unsupportedValue, type Dialect, type WordWriter } from './dialect.js';
import { WindowsJvmOptEscapeHandler } from './escape-handler.js';
import { partsOf, type LaunchPart } from './launch-argument.js';
import { WINDOWS_TEMPLATE } from './windows-template.js';

/** The most that cmd.exe takes on one line, once variables are filled in. */
export const BATCH_LINE_LIMIT = 8191;

/** The length of the longest home that a script is sure to work in. */
export const LONG_HOME = 200;

const NOT_ASCII = "cmd.exe reads a batch file in the console's code page, which would garble what is not ASCII";

export const WINDOWS: Dialect = {
  platform: 'windows',
  template: WINDOWS_TEMPLATE,
  separator: '\\',
  listSeparator: ';',
  forbiddenInPath: /["<>|:?\\]|\*(?!$)|(^|\/)(con|prn|aux|nul|com[1-9]|lpt[1-9])([./]|$)/i,
  forbiddenInComment: /[^\w .+-]/g,
  newEscapeHandler: () => new WindowsJvmOptEscapeHandler(),
  newWordWriter,
  finish,
};

type Handler = Parameters<WordWriter['word']>[1];

function newWordWriter(): WordWriter {
  const setup: string[] = [];
  let variables = 0;

  /** The text of a part inside `set "…"`, as the program is to receive it but for the markers. */
  function marked(part: LaunchPart, handler: Handler): string {
    if (typeof part === 'string') return escapeText(part, handler).replace(/(\\*)\1\\?"/g, `$1${QUOTE}`);
    if (!('env' in part)) return '%APP_HOME%';
    const fallback = partsOf(part.fallback)
      .map((inner) => marked(inner, handler))
      .join('');
    const variable = `SLIPWAY_ENV${++variables}`;
    setup.push(`set "${variable}="`, `if defined ${part.env} set "${variable}=%${part.env}:"=${QUOTE}%"`);
    if (fallback) setup.push(`if not defined ${variable} set "${variable}=${fallback}"`);
    return `%${variable}%`;
  }

  /** A word with no quote that cmd.exe heeds, so that none inside it can change the meaning of the rest. */
  function caretWord(parts: readonly LaunchPart[], handler: Handler): string {
    const runs = splitRuns(parts);
    const texts = runs.map((run, index) => {
      const isLast = index === runs.length - 1;
      if (typeof run === 'string') {
        return (isLast ? beforeQuote(escapeText(run, handler)) : escapeText(run, handler)).replace(/["^&|<>]/g, '^$&');
      }
      const text = run.map((part) => marked(part, handler)).join('');
      const variable = `SLIPWAY_VALUE${++variables}`;
      setup.push(...escapeLines(variable, isLast ? text + DOUBLE_BEFORE : text));
      return `%${variable}:~1%`;
    });
    return `^"${texts.join('')}^"`;
  }

  return {
    word(option, handler) {
      const parts = partsOf(option);
      const text = parts.map((part) => (typeof part === 'string' ? escapeText(part, handler) : '%APP_HOME%')).join('');
      // cmd.exe takes even an escaped quote for the end of quoting.
      const quotes = text.split('\\"').length - 1;
      const needsCarets =
        quotes % 2 === 1 ||
        (quotes > 0 && /[%^&|<>]/.test(text)) ||
        parts.some((part) => typeof part !== 'string' && 'env' in part);
      return needsCarets ? caretWord(parts, handler) : `"${beforeQuote(text)}"`;
    },
    setup: () => (setup.length > 0 ? [...ESCAPE_ROUTINE, ...setup] : []),
  };
}

/** Splits a word into text that can be escaped now and runs that must wait: references, with the backslashes and quotes beside them. */
function splitRuns(parts: readonly LaunchPart[]): (string | LaunchPart[])[] {
  const runs: (string | LaunchPart[])[] = [];
  const defer = (part: LaunchPart): void => {
    const last = runs.at(-1);
    if (Array.isArray(last)) last.push(part);
    else if (part !== '') runs.push([part]);
  };
  for (const [index, part] of parts.entries()) {
    if (typeof part !== 'string') {
      defer(part);
      continue;
    }
    const head = index > 0 ? /^[\\"]*/.exec(part)![0] : '';
    const rest = part.slice(head.length);
    const tail = index < parts.length - 1 ? /\\*$/.exec(rest)![0] : '';
    defer(head);
    if (rest.length > tail.length) runs.push(rest.slice(0, rest.length - tail.length));
    defer(tail);
  }
  return runs;
}

function escapeText(text: string, handler: Handler): string {
  const escaped = handler.escape(text);
  if (!isPrintable(escaped.replaceAll('\t', ''))) {
    throw unsupportedValue(
      'windows',
      text,
      'a batch file has no way to write a line break or another control character',
    );
  }
  if (/[^\t -~]/.test(escaped)) throw unsupportedValue('windows', text, NOT_ASCII);
  return escaped;
}

/** Windows programs read backslashes before a quote in pairs. */
function beforeQuote(text: string): string {
  return text.replace(/\\+$/, '$&$&');
}

function finish(script: string): string {
  const lines = script.split(/\r?\n/);
  const lengths = new Map<string, number>();
  const lengthOf = (name: string): number => (name === 'APP_HOME' ? LONG_HOME : (lengths.get(name) ?? 0));
  for (const line of lines) {
    if (/[^\0-\x7f]/.test(line) && !/^\s*@?(rem\s|::)/i.test(line)) throw unsupportedValue('windows', line, NOT_ASCII);
    let length = line.length;
    for (const [reference, name] of line.matchAll(/%%|%(\w+)(?::[^%]*)?%/g)) {
      if (name) length += lengthOf(name.toUpperCase()) - reference.length;
    }
    if (Math.max(length, line.length) > BATCH_LINE_LIMIT) {
      throw unsupportedValue(
        'windows',
        line,
        `in a home of ${LONG_HOME} characters this line has ${Math.max(length, line.length)}, and cmd.exe takes ${BATCH_LINE_LIMIT}`,
      );
    }
    const [start, condition, variable] = /^\s*(if .*? )?set "?(\w+)=/i.exec(line.toUpperCase()) ?? [];
    if (variable) lengths.set(variable, Math.max(length - start!.length, condition ? lengthOf(variable) : 0));
  }
  return lines.join('\r\n');
}

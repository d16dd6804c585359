// Turns options into words of a batch file, which both cmd.exe and the launched program will parse.
import { isPrintable } from '../errors/printable.js';
import { checkAscii } from './batch-lines.js';
import { defaultLines, escapeLines, escapeRoutine, QUOTE } from './batch-text.js';
import { unsupportedValue, type Escaper, type WordWriter } from './dialect.js';
import { WindowsJvmOptEscapeHandler } from './escape-handler.js';
import { partsOf, type LaunchOption, type LaunchPart } from './launch-argument.js';

/** Text that can be escaped now, or parts that can be escaped only at launch. */
type Run = string | LaunchPart[];

export function defaultVariable(name: string, value: LaunchOption): string[] {
  return new BatchWordWriter().defaultVariable(name, value);
}

export class BatchWordWriter implements WordWriter {
  readonly #setup: string[] = [];
  #variableCount = 0;

  word(option: LaunchOption, escaper: Escaper): string {
    const parts = partsOf(option);
    const text = parts.map((part) => (typeof part === 'string' ? escapeText(part, escaper) : '%APP_HOME%')).join('');
    if (readsVariable(parts) || breaksQuoting(text)) return this.#caretWord(parts, escaper);
    return `"${beforeQuote(text)}"`;
  }

  wordUnlessEmpty(option: LaunchOption, escaper: Escaper): string {
    const text = this.#safeText(partsOf(option), escaper);
    const quote = this.#newVariable('SLIPWAY_QUOTE');
    this.#setup.push(`set "${quote}="`, `if not "${text}"=="" set ${quote}=^^^"`);
    return `%${quote}%${this.#escapeAtLaunch(text, { endsWord: true })}%${quote}%`;
  }

  /** Its lines stand apart from those of any word. */
  defaultVariable(name: string, value: LaunchOption): string[] {
    const parts = partsOf(value);
    const text = this.#safeText(parts, new WindowsJvmOptEscapeHandler());
    const isPlain = !readsVariable(parts) && !text.includes(QUOTE);
    return isPlain ? [`if not defined ${name} set "${name}=${text}"`] : [...this.#setup, ...defaultLines(name, text)];
  }

  setup(): string[] {
    return this.#setup.length > 0 ? [...escapeRoutine(), ...this.#setup] : [];
  }

  /** A word with no quote that cmd.exe heeds, so that none inside it can change the meaning of the rest. */
  #caretWord(parts: readonly LaunchPart[], escaper: Escaper): string {
    const runs = splitRuns(parts);
    const texts = runs.map((run, index) => {
      const isLast = index === runs.length - 1;
      if (typeof run === 'string') {
        const text = escapeText(run, escaper);
        return withCarets(isLast ? beforeQuote(text) : text);
      }
      return this.#escapeAtLaunch(this.#safeText(run, escaper), { endsWord: isLast });
    });
    return `^"${texts.join('')}^"`;
  }

  /** The text of parts inside `set "…"`, as the program is to receive it but for its doubled quotes. */
  #safeText(parts: readonly LaunchPart[], escaper: Escaper): string {
    const texts = parts.map((part) => {
      if (typeof part === 'string') return doubleQuotes(escapeText(part, escaper));
      if ('env' in part) return this.#readVariable(part.env, this.#safeText(partsOf(part.fallback), escaper));
      return '%APP_HOME%';
    });
    return texts.join('');
  }

  #readVariable(name: string, fallback: string): string {
    const copy = this.#newVariable('SLIPWAY_ENV');
    this.#setup.push(`set "${copy}="`, `if defined ${name} set "${copy}=%${name}:"=${QUOTE}%"`);
    if (fallback) this.#setup.push(`if not defined ${copy} set "${copy}=${fallback}"`);
    return `%${copy}%`;
  }

  #escapeAtLaunch(text: string, place: { endsWord: boolean }): string {
    const variable = this.#newVariable('SLIPWAY_VALUE');
    this.#setup.push(...escapeLines(variable, text, place));
    return `%${variable}:~1%`;
  }

  #newVariable(prefix: string): string {
    this.#variableCount += 1;
    return `${prefix}${this.#variableCount}`;
  }
}

function readsVariable(parts: readonly LaunchPart[]): boolean {
  return parts.some((part) => typeof part !== 'string' && 'env' in part);
}

/** cmd.exe takes even an escaped quote for the end of quoting. */
function breaksQuoting(escapedText: string): boolean {
  const quotes = escapedText.split('\\"').length - 1;
  return quotes % 2 === 1 || (quotes > 0 && /[%^&|<>]/.test(escapedText));
}

/** References must wait until launch, and so must the backslashes and quotes beside them. */
function splitRuns(parts: readonly LaunchPart[]): Run[] {
  const runs: Run[] = [];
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
    const middle = rest.slice(0, rest.length - tail.length);
    defer(head);
    if (middle !== '') runs.push(middle);
    defer(tail);
  }
  return runs;
}

function escapeText(text: string, escaper: Escaper): string {
  const escaped = escaper.escape(text);
  if (!isPrintable(escaped.replaceAll('\t', ''))) {
    const reason = 'a batch file has no way to write a line break or another control character';
    throw unsupportedValue('windows', text, reason);
  }
  checkAscii(escaped, text);
  return escaped;
}

/** Undoes the escaping of quotes and of the backslashes before them, and doubles each quote. */
function doubleQuotes(escapedText: string): string {
  return escapedText.replace(/(\\*)\1\\?"/g, `$1${QUOTE}`);
}

function withCarets(text: string): string {
  return text.replace(/["^&|<>]/g, '^$&');
}

/** Windows programs read backslashes before a quote in pairs. */
function beforeQuote(text: string): string {
  return text.replace(/\\+$/, '$&$&');
}

// Batch code that carries text known only at launch onto a command line.
//
// cmd.exe parses a line after it has filled in %VARIABLES%, so a value's own quotes decide whether its `&` starts a command.
// The text therefore travels in SLIPWAY_TEXT with a marker for each quote, which makes `set "…"` safe, and at the end gets a
// caret before every special character. It must never be empty, because a substitution in an unset variable gives rubbish.

/** Stands for a double quote. */
export const QUOTE = '{dq}';

/** Marks a place before which backslashes have to be doubled. */
export const DOUBLE_BEFORE = '{bs}';

const replace = (target: string, replacement: string): string =>
  `set "SLIPWAY_TEXT=%SLIPWAY_TEXT:${target}=${replacement}%"`;

// Two rounds of carets: this unquoted `set` uses up one, and the command line the other.
const CARET_LINES = [...'^&|<>'].map((special) => replace(special, `^^^${special}`));
const assign = (variable: string): string => `set ${variable}=%SLIPWAY_TEXT:${QUOTE}=^^^"%`;

/** Lines that put SLIPWAY_TEXT into `variable`, for use outside quotes. The program sees its quotes as quoting. */
export function protectLines(variable: string): string[] {
  return [...CARET_LINES, assign(variable)];
}

/** Lines that put `text` into `variable` behind one spare character, as part of a single argument. They need {@link ESCAPE_ROUTINE}. */
export function escapeLines(variable: string, text: string): string[] {
  return [`set "SLIPWAY_TEXT=.${text}"`, 'call :slipway_escape', assign(variable)];
}

export const ESCAPE_ROUTINE = [
  'goto slipway_values',
  ':slipway_escape',
  replace(QUOTE, `${DOUBLE_BEFORE}\\${QUOTE}`),
  ':slipway_double',
  'set "SLIPWAY_BEFORE=%SLIPWAY_TEXT%"',
  replace(`\\${DOUBLE_BEFORE}`, `${DOUBLE_BEFORE}\\\\`),
  'if not "%SLIPWAY_TEXT%"=="%SLIPWAY_BEFORE%" goto slipway_double',
  replace(DOUBLE_BEFORE, ''),
  ...CARET_LINES,
  'goto :eof',
  ':slipway_values',
];

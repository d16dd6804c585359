// Batch code that carries text known only at launch onto a command line.
//
// cmd.exe parses a line after it has filled in %VARIABLES%, so a value's own quotes decide whether its `&` starts a
// command. The text therefore travels in SLIPWAY_TEXT with a marker for each quote, which makes `set "…"` safe, and at
// the end gets a caret before every special character. It must never be empty, because a substitution in an unset
// variable gives rubbish.

/** Stands for a double quote. */
export const QUOTE = '{dq}';

/** Marks a place before which backslashes have to be doubled. */
export const DOUBLE_BEFORE = '{bs}';

/** Lines that put SLIPWAY_TEXT into `variable`, for use outside quotes. The program sees its quotes as quoting. */
export function protectLines(variable: string): string[] {
  return [...caretLines(), assignLine(variable)];
}

/**
 * Lines that put `text` into `variable` behind one spare character, as part of a single argument.
 * They need the {@link escapeRoutine}.
 */
export function escapeLines(variable: string, text: string): string[] {
  return [`set "SLIPWAY_TEXT=.${text}"`, 'call :slipway_escape', assignLine(variable)];
}

/** A subroutine that escapes the quotes in SLIPWAY_TEXT, and the backslashes before them, with a jump over itself. */
export function escapeRoutine(): string[] {
  return [
    'goto slipway_values',
    ':slipway_escape',
    replaceLine(QUOTE, `${DOUBLE_BEFORE}\\${QUOTE}`),
    ':slipway_double',
    'set "SLIPWAY_BEFORE=%SLIPWAY_TEXT%"',
    replaceLine(`\\${DOUBLE_BEFORE}`, `${DOUBLE_BEFORE}\\\\`),
    'if not "%SLIPWAY_TEXT%"=="%SLIPWAY_BEFORE%" goto slipway_double',
    replaceLine(DOUBLE_BEFORE, ''),
    ...caretLines(),
    'goto :eof',
    ':slipway_values',
  ];
}

function replaceLine(target: string, replacement: string): string {
  return `set "SLIPWAY_TEXT=%SLIPWAY_TEXT:${target}=${replacement}%"`;
}

/** There are two rounds of carets: the unquoted `set` of {@link assignLine} uses up one, and the command the other. */
function caretLines(): string[] {
  return [...'^&|<>'].map((special) => replaceLine(special, `^^^${special}`));
}

function assignLine(variable: string): string {
  return `set ${variable}=%SLIPWAY_TEXT:${QUOTE}=^^^"%`;
}

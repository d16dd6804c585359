// Batch code that carries text known only at launch onto a command line.
//
// cmd.exe parses a line after it has filled in %VARIABLES%, so a value's own quotes decide whether its `&` starts a
// command. The text therefore travels in SLIPWAY_TEXT with each quote doubled, which makes `set "…"` safe, and at the
// end gets a caret before every special character. It must never be empty, because a substitution in an unset variable
// gives rubbish.

/** Stands for a double quote. */
export const QUOTE = '""';

/** Marks a place before which backslashes have to be doubled. */
const DOUBLE_BEFORE = '{bs}';

/** Stands for `{` while there are markers in the text, so that no part of the text can be taken for one. */
const BRACE = '{o}';

const SPECIALS = [...'^&|<>'];

/**
 * Lines that put the words of SLIPWAY_TEXT into `variable`, for use outside quotes. The program sees its quotes as
 * quoting. An empty word is dropped, if it has a space on each side.
 */
export function protectLines(variable: string): string[] {
  const emptyWord = ` ${QUOTE}${QUOTE} `;
  return [...replaceAllLines('slipway_drop', emptyWord, ' '), ...caretLines(), assignLine(variable)];
}

/**
 * Lines that put `text` into `variable` behind one spare character, as part of a single argument.
 * They need the {@link escapeRoutine}.
 */
export function escapeLines(variable: string, text: string, { endsWord }: { endsWord: boolean }): string[] {
  const call = endsWord ? `call :slipway_escape ${DOUBLE_BEFORE}` : 'call :slipway_escape';
  return [`set "SLIPWAY_TEXT=.${text}"`, call, assignLine(variable)];
}

/** Lines that set `variable` to exactly `text`, unless it is defined. */
export function defaultLines(variable: string, text: string): string[] {
  return [
    `set "SLIPWAY_TEXT=${variable}=${text}"`,
    ...SPECIALS.map((special) => replaceLine(special, `^${special}`)),
    `if not defined ${variable} set %SLIPWAY_TEXT:${QUOTE}=^"%`,
  ];
}

/** A subroutine that escapes the quotes in SLIPWAY_TEXT, and the backslashes before them, with a jump over itself. */
export function escapeRoutine(): string[] {
  return [
    'goto slipway_values',
    ':slipway_escape',
    replaceLine('{', BRACE),
    'set "SLIPWAY_TEXT=%SLIPWAY_TEXT%%1"',
    replaceLine(QUOTE, `${DOUBLE_BEFORE}\\${QUOTE}`),
    ...replaceAllLines('slipway_double', `\\${DOUBLE_BEFORE}`, `${DOUBLE_BEFORE}\\\\`),
    replaceLine(DOUBLE_BEFORE, ''),
    replaceLine(BRACE, '{'),
    ...caretLines(),
    'goto :eof',
    ':slipway_values',
  ];
}

function replaceLine(target: string, replacement: string): string {
  return `set "SLIPWAY_TEXT=%SLIPWAY_TEXT:${target}=${replacement}%"`;
}

/** A loop that replaces until nothing changes. */
function replaceAllLines(label: string, target: string, replacement: string): string[] {
  return [
    `:${label}`,
    'set "SLIPWAY_BEFORE=%SLIPWAY_TEXT%"',
    replaceLine(target, replacement),
    `if not "%SLIPWAY_TEXT%"=="%SLIPWAY_BEFORE%" goto ${label}`,
  ];
}

/** There are two rounds of carets: the unquoted `set` of {@link assignLine} uses up one, and the command the other. */
function caretLines(): string[] {
  return SPECIALS.map((special) => replaceLine(special, `^^^${special}`));
}

function assignLine(variable: string): string {
  return `set ${variable}=%SLIPWAY_TEXT:${QUOTE}=^^^"%`;
}

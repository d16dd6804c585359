// What cmd.exe asks of the lines of a batch file.
import { unsupportedValue } from './dialect.js';

/** The most that cmd.exe takes on one line, once variables are filled in. */
export const BATCH_LINE_LIMIT = 8191;

/** The length of the longest home that a script is sure to work in. */
export const LONG_HOME = 200;

const COMMENT = /^\s*@?(rem\s|::)/i;
const PERCENT_OR_REFERENCE = /%%|%(\w+)(?::[^%]*)?%/g;
const ASSIGNMENT = /^\s*(IF .*? )?SET "?(\w+)=/;

/** How long the value of each variable may be, by its name in upper case. */
type Lengths = Map<string, number>;

/** Checks the rendered text, and gives it its line ends. */
export function finishBatchFile(script: string): string {
  const lines = script.split(/\r?\n/);
  const lengths: Lengths = new Map();
  // A line may run after assignments that stand below it.
  for (const line of lines) noteAssignment(line, expandedLengthOf(line, lengths), lengths);
  for (const line of lines) {
    if (!COMMENT.test(line)) checkAscii(line);
    const expandedLength = expandedLengthOf(line, lengths);
    checkLength(line, Math.max(expandedLength, line.length));
    noteAssignment(line, expandedLength, lengths);
  }
  return lines.join('\r\n');
}

/** `shown` is what the user wrote, if `text` was made from that. */
export function checkAscii(text: string, shown = text): void {
  if (!/[^\0-\x7f]/.test(text)) return;
  const reason = "cmd.exe reads a batch file in the console's code page, which would garble what is not ASCII";
  throw unsupportedValue('windows', shown, reason);
}

function checkLength(line: string, length: number): void {
  if (length <= BATCH_LINE_LIMIT) return;
  const reason = `in a home of ${LONG_HOME} characters this line has ${length}, and cmd.exe takes ${BATCH_LINE_LIMIT}`;
  throw unsupportedValue('windows', line, reason);
}

function expandedLengthOf(line: string, lengths: Lengths): number {
  let length = line.length;
  for (const [reference, name] of line.matchAll(PERCENT_OR_REFERENCE)) {
    if (name) length += lengthOfVariable(name.toUpperCase(), lengths) - reference.length;
  }
  return length;
}

function noteAssignment(line: string, expandedLength: number, lengths: Lengths): void {
  const match = ASSIGNMENT.exec(line.toUpperCase());
  if (!match) return;
  const [beforeValue, condition, name] = match;
  // Behind a condition, the earlier value may stay.
  const earlier = condition ? lengthOfVariable(name!, lengths) : 0;
  lengths.set(name!, Math.max(expandedLength - beforeValue.length, earlier));
}

function lengthOfVariable(name: string, lengths: Lengths): number {
  return name === 'APP_HOME' ? LONG_HOME : (lengths.get(name) ?? 0);
}

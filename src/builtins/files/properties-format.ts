// The text of a Java properties file.
import { compareText } from '../../files/paths.js';

const SPECIAL_IN_KEYS = /[\\=:#! ]/g;
const SPECIAL_IN_VALUES = /\\|^ /g;
const NAMED_ESCAPES: Readonly<Record<string, string>> = { '\t': '\\t', '\n': '\\n', '\r': '\\r', '\f': '\\f' };

/** Sorted and in ASCII. A property without a value is left out. */
export function formatProperties(
  properties: readonly [key: string, value: string | undefined][],
  comment: string | undefined,
): string {
  const lines = comment?.split(/\r\n?|\n/).map((line) => `# ${toAscii(line)}\n`) ?? [];
  const sorted = [...properties].sort(([a], [b]) => compareText(a, b));
  for (const [key, value] of sorted) {
    if (value !== undefined) lines.push(`${escape(key, SPECIAL_IN_KEYS)}=${escape(value, SPECIAL_IN_VALUES)}\n`);
  }
  return lines.join('');
}

function escape(text: string, special: RegExp): string {
  return toAscii(text.replace(special, '\\$&'));
}

function toAscii(text: string): string {
  return text.replace(/[^ -~]/g, (unit) => NAMED_ESCAPES[unit] ?? unicodeEscape(unit));
}

function unicodeEscape(unit: string): string {
  const digits = unit.charCodeAt(0).toString(16).toUpperCase();
  return `\\u${digits.padStart(4, '0')}`;
}

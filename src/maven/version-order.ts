// Maven's order of versions.
import { compareText } from '../files/paths.js';

/** A number, a word, or the rest of a version after a hyphen or a change between digits and letters. */
type Item = bigint | string | Item[];

/** The words that have a rank; the empty one is a release. Any other word comes after them. */
const RANKED_WORDS = ['alpha', 'beta', 'milestone', 'rc', 'snapshot', '', 'sp'];
const SYNONYMS = new Map(Object.entries({ ga: '', final: '', release: '', cr: 'rc' }));
const SHORT_BEFORE_DIGIT = new Map(Object.entries({ a: 'alpha', b: 'beta', m: 'milestone' }));

/** A run of digits, a word, or a separator. */
const TOKEN = /\d+|[^\d.-]+|[.-]/g;

/** Negative if `a` is older. `1` and `1.0` are equal. */
export function compareVersions(a: string, b: string): number {
  return compareLists(parseVersion(a), parseVersion(b));
}

/** `1.2-rc3` becomes `[1, 2, ['rc', [3]]]`. */
function parseVersion(version: string): Item[] {
  const tokens = version.toLowerCase().match(TOKEN) ?? [];
  const lists: Item[][] = [[]];
  for (const [index, token] of tokens.entries()) {
    const before = tokens[index - 1];
    const after = tokens[index + 1];
    if (isValue(token)) {
      if (startsList(token, before, after)) lists.push([]);
      lists.at(-1)!.push(itemOf(token, after));
    } else {
      // A part that is left out, as in 1..2, counts as zero.
      if (!isValue(before)) lists.at(-1)!.push(0n);
      if (token === '-') lists.push([]);
    }
  }
  return nest(lists);
}

function isValue(token: string | undefined): boolean {
  return token !== undefined && token !== '.' && token !== '-';
}

function isNumber(token: string): boolean {
  return /^\d/.test(token);
}

/** Whether a value counts as if it followed a hyphen. */
function startsList(token: string, before: string | undefined, after: string | undefined): boolean {
  const changesBetweenDigitsAndLetters = isValue(before);
  const isWordAfterDot = before === '.' && !isNumber(token);
  const isBeforeSeparator = after === '.' || after === '-';
  return changesBetweenDigitsAndLetters || (isWordAfterDot && !isBeforeSeparator);
}

function itemOf(token: string, after: string | undefined): Item {
  if (isNumber(token)) return BigInt(token);
  const spelledOut = isValue(after) ? SHORT_BEFORE_DIGIT.get(token) : undefined;
  return spelledOut ?? SYNONYMS.get(token) ?? token;
}

/** Makes each list the last item of the one before it. Zeros at the end of a list do not count. */
function nest(lists: readonly Item[][]): Item[] {
  let rest: Item[] = [];
  for (const list of lists.toReversed()) {
    const significant = list.slice(0, list.findLastIndex((item) => item !== 0n && item !== '') + 1);
    rest = rest.length > 0 ? [...significant, rest] : significant;
  }
  return rest;
}

/** A missing item counts as the zero of the other's kind. */
function compareLists(left: readonly Item[], right: readonly Item[]): number {
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const order = compareItems(left[index] ?? zeroLike(right[index]!), right[index] ?? zeroLike(left[index]!));
    if (order !== 0) return order;
  }
  return 0;
}

function compareItems(left: Item, right: Item): number {
  if (typeof left === 'bigint' && typeof right === 'bigint') return Math.sign(Number(left - right));
  if (typeof left === 'string' && typeof right === 'string') {
    return Math.sign(rankOfWord(left) - rankOfWord(right) || compareText(left, right));
  }
  if (Array.isArray(left) && Array.isArray(right)) return compareLists(left, right);
  return Math.sign(rankOfKind(left) - rankOfKind(right));
}

function zeroLike(item: Item): Item {
  if (typeof item === 'bigint') return 0n;
  return typeof item === 'string' ? '' : [];
}

function rankOfWord(word: string): number {
  return RANKED_WORDS.includes(word) ? RANKED_WORDS.indexOf(word) : RANKED_WORDS.length;
}

/** A word comes before a list, and a list before a number. */
function rankOfKind(item: Item): number {
  if (typeof item === 'string') return 0;
  return Array.isArray(item) ? 1 : 2;
}

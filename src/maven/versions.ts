// Maven's order of versions, and its ranges.
import { compareText } from '../files/paths.js';
import { isSafePart } from './coordinates.js';

/** A number, a word, or the rest of a version after a hyphen or a change between digits and letters. */
type Item = bigint | string | Item[];

/** The words that have a rank; the empty one is a release. Any other word comes after them. */
const RANKED = ['alpha', 'beta', 'milestone', 'rc', 'snapshot', '', 'sp'];
const SYNONYMS = new Map(Object.entries({ ga: '', final: '', release: '', cr: 'rc' }));
const SHORT_BEFORE_DIGIT = new Map(Object.entries({ a: 'alpha', b: 'beta', m: 'milestone' }));

/** Negative if `a` is older. `1` and `1.0` are equal. */
export function compareVersions(a: string, b: string): number {
  return compareItems(parseVersion(a), parseVersion(b));
}

/** Oldest first. Equal versions are ordered by their text, so that the order of the input does not matter. */
export function sortVersions(versions: Iterable<string>): string[] {
  return [...new Set(versions)].sort((a, b) => compareVersions(a, b) || compareText(a, b));
}

export function isRange(version: string): boolean {
  return /^[[(]/.test(version);
}

/** Why a requested version cannot be used, as the end of a sentence; `undefined` if it can. */
export function versionProblem(version: string): string | undefined {
  if (isRange(version)) return parseRange(version) ? undefined : "is not a range such as '[1.0,2.0)'";
  if (/^(LATEST|RELEASE|latest\.\w+)$|\+$/.test(version)) {
    return "is a kind of moving version that is not supported; use a range such as '[1.0,2.0)'";
  }
  return isSafePart(version) ? undefined : 'is not a version';
}

export function rangeAccepts(range: string, version: string): boolean {
  return parseRange(range)?.some((accepts) => accepts(version)) ?? false;
}

/** One test for each interval of a range such as `(,1.0],[1.2,)`. */
function parseRange(range: string): ((version: string) => boolean)[] | undefined {
  const tests: ((version: string) => boolean)[] = [];
  for (const interval of range.replace(/\s/g, '').split(/(?<=[\])]),/)) {
    const [, open, low = '', upper, close] = /^([[(])([\w.+~-]*)(?:,([\w.+~-]*))?([\])])$/.exec(interval) ?? [];
    const high = upper ?? low;
    if (
      !open ||
      (upper === undefined && (low === '' || `${open}${close}` !== '[]')) ||
      (low && high && compareVersions(low, high) > 0)
    ) {
      return undefined;
    }
    const precedes = (a: string, b: string, orEquals: boolean): boolean =>
      a === '' || b === '' || compareVersions(a, b) < Number(orEquals);
    tests.push((version) => precedes(low, version, open === '[') && precedes(version, high, close === ']'));
  }
  return tests;
}

function parseVersion(version: string): Item[] {
  const lists: Item[][] = [[]];
  const tokens = version.toLowerCase().match(/\d+|[^\d.-]+|[.-]/g) ?? [];
  const isValue = (token: string | undefined): token is string => token !== undefined && token !== '.' && token !== '-';
  for (const [index, token] of tokens.entries()) {
    const [before, after] = [tokens[index - 1], tokens[index + 1]];
    if (!isValue(token)) {
      if (!isValue(before)) lists.at(-1)!.push(0n);
      if (token === '-') lists.push([]);
      continue;
    }
    const isNumber = /^\d/.test(token);
    // A word after a dot counts as if it followed a hyphen, unless more parts follow it.
    if (isValue(before) || (!isNumber && before === '.' && (after === undefined || isValue(after)))) lists.push([]);
    lists
      .at(-1)!
      .push(
        isNumber
          ? BigInt(token)
          : ((isValue(after) ? SHORT_BEFORE_DIGIT.get(token) : undefined) ?? SYNONYMS.get(token) ?? token),
      );
  }
  return lists.reduceRight<Item[]>((rest, list) => {
    while (list.at(-1) === 0n || list.at(-1) === '') list.pop();
    return rest.length > 0 ? [...list, rest] : list;
  }, []);
}

/** A missing item counts as the zero of the other's kind. */
function compareItems(a: Item | undefined, b: Item | undefined): number {
  const zero = (like: Item | undefined): Item => (typeof like === 'bigint' ? 0n : typeof like === 'string' ? '' : []);
  const [left, right] = [a ?? zero(b), b ?? zero(a)];
  if (typeof left === 'bigint' && typeof right === 'bigint') return Math.sign(Number(left - right));
  if (typeof left === 'string' && typeof right === 'string') {
    return Math.sign(rankOf(left) - rankOf(right) || compareText(left, right));
  }
  if (Array.isArray(left) && Array.isArray(right)) {
    let order = 0;
    for (let i = 0; order === 0 && i < Math.max(left.length, right.length); i++) {
      order = compareItems(left[i], right[i]);
    }
    return order;
  }
  const kinds = ['string', 'object', 'bigint'];
  return Math.sign(kinds.indexOf(typeof left) - kinds.indexOf(typeof right));
}

function rankOf(word: string): number {
  return RANKED.includes(word) ? RANKED.indexOf(word) : RANKED.length;
}

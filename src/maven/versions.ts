// Lists of versions, and the versions and ranges that can be asked for.
import { compareText } from '../files/paths.js';
import { isSafePart } from './coordinates.js';
import { compareVersions } from './version-order.js';

/** One end of an interval. An empty version sets no limit. */
interface Bound {
  readonly version: string;
  readonly isInclusive: boolean;
}

interface Interval {
  readonly lower: Bound;
  readonly upper: Bound;
}

const INTERVAL = /^(?<open>[[(])(?<lower>[\w.+~-]*)(?:,(?<upper>[\w.+~-]*))?(?<close>[\])])$/;
const COMMA_BETWEEN_INTERVALS = /(?<=[\])]),/;
const MOVING_VERSION = /^(LATEST|RELEASE|latest\.\w+)$|\+$/;

/** Oldest first. Equal versions are ordered by their text, so that the order of the input does not matter. */
export function sortVersions(versions: Iterable<string>): string[] {
  return [...new Set(versions)].sort((a, b) => compareVersions(a, b) || compareText(a, b));
}

export function isRange(version: string): boolean {
  return version.startsWith('[') || version.startsWith('(');
}

/** Why a requested version cannot be used, as the end of a sentence; `undefined` if it can. */
export function versionProblem(version: string): string | undefined {
  if (isRange(version)) return parseRange(version) ? undefined : "is not a range such as '[1.0,2.0)'";
  if (MOVING_VERSION.test(version)) {
    return "is a kind of moving version that is not supported; use a range such as '[1.0,2.0)'";
  }
  return isSafePart(version) ? undefined : 'is not a version';
}

export function rangeAccepts(range: string, version: string): boolean {
  const intervals = parseRange(range) ?? [];
  return intervals.some((interval) => intervalAccepts(interval, version));
}

/** The version in a range such as `[1.5]`; `undefined` for any other range. */
export function soleVersionOf(range: string): string | undefined {
  return /^\[\s*([^,\s]+)\s*\]$/.exec(range)?.[1];
}

/** The intervals of a range such as `(,1.0],[1.2,)`; `undefined` if one of them is not valid. */
function parseRange(range: string): Interval[] | undefined {
  const intervals = range.replace(/\s/g, '').split(COMMA_BETWEEN_INTERVALS).map(parseInterval);
  return intervals.every((interval) => interval !== undefined) ? intervals : undefined;
}

function parseInterval(text: string): Interval | undefined {
  const parts = INTERVAL.exec(text)?.groups;
  if (!parts) return undefined;
  const lower = { version: parts.lower!, isInclusive: parts.open === '[' };
  const upper = { version: parts.upper ?? lower.version, isInclusive: parts.close === ']' };

  const hasComma = parts.upper !== undefined;
  const isSoleVersion = lower.version !== '' && lower.isInclusive && upper.isInclusive;
  if (!hasComma && !isSoleVersion) return undefined;
  const isReversed = lower.version !== '' && upper.version !== '' && compareVersions(lower.version, upper.version) > 0;
  return isReversed ? undefined : { lower, upper };
}

function intervalAccepts({ lower, upper }: Interval, version: string): boolean {
  return areInOrder(lower.version, version, lower) && areInOrder(version, upper.version, upper);
}

function areInOrder(first: string, second: string, { isInclusive }: Bound): boolean {
  if (first === '' || second === '') return true;
  const order = compareVersions(first, second);
  return isInclusive ? order <= 0 : order < 0;
}

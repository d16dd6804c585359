// Sets of include and exclude patterns, and what they select together.
import { invalidSetting } from '../checks/values.js';
import { PatternList, stepsTo } from './pattern-list.js';
import type { PatternReview } from './pattern-review.js';

/** A file or folder that a pattern is asked about. */
export interface FileDetails {
  /** The path below the folder that is searched, with `/` between its parts. */
  readonly path: string;
  /** The last part of the path. */
  readonly name: string;
  /** Whether it is a folder. */
  readonly isDirectory: boolean;
}

/**
 * An Ant-style glob or a predicate. In a glob `*` and `?` match within one name, `**` matches any number of folders,
 * `{a,b}` is a choice, and a final `/` stands for all below. A leading `!` takes back from what its list selects.
 * Every other character stands for itself. Excluding a folder excludes all below it.
 */
export type FilePattern = string | ((file: FileDetails) => boolean);

/** A path is selected if it matches an include, or there is none, and matches no exclude. */
export interface PatternSet {
  readonly includes: readonly FilePattern[];
  readonly excludes: readonly FilePattern[];
}

export interface Matcher {
  /** Whether to leave out this path and all below it. */
  excludes(file: FileDetails): boolean;
  includes(file: FileDetails): boolean;
  /** False if nothing below this folder can be included. */
  mayIncludeBelow(folder: FileDetails): boolean;
  /** Whether an include spells this path out, rather than coming upon it through a wildcard. */
  names(path: string): boolean;
}

export function checkPatterns(setting: string, patterns: readonly FilePattern[]): readonly FilePattern[] {
  for (const pattern of patterns) {
    const isGlob = typeof pattern === 'string' && pattern !== '';
    if (!isGlob && typeof pattern !== 'function') throw invalidSetting(setting, 'a glob or a predicate', pattern);
  }
  return patterns;
}

/** A matcher that selects what every set selects; `undefined` if that is everything. */
export async function compilePatterns(
  sets: readonly PatternSet[],
  review?: PatternReview,
): Promise<Matcher | undefined> {
  const includes: PatternList[] = [];
  const excludes: PatternList[] = [];
  for (const set of sets) {
    if (set.includes.length > 0) {
      includes.push(await PatternList.compile(set.includes, { startsFromAll: true, review }));
    }
    if (set.excludes.length > 0) {
      excludes.push(await PatternList.compile(set.excludes, { startsFromAll: false, review }));
    }
  }
  if (includes.length + excludes.length === 0) return undefined;

  // A search must enter an excluded folder if a negation takes back something within it.
  const withExceptions = excludes.filter((list) => list.hasNegations);
  const excludesAllOf = (list: PatternList, file: FileDetails): boolean =>
    list.hasNegations ? list.covers(file) && !(file.isDirectory && list.mayTakeBackBelow(file)) : list.selects(file);
  return {
    excludes: (file) => excludes.some((list) => excludesAllOf(list, file)),
    includes: (file) =>
      includes.every((list) => list.selects(file)) && !withExceptions.some((list) => list.covers(file)),
    mayIncludeBelow: (folder) => includes.every((list) => list.maySelectBelow(folder)),
    names: (path) => includes.some((list) => list.names(path)),
  };
}

/** Whether a walk would select the file at this path. A file that was named by itself has its name as its path. */
export function selectsPath(matcher: Matcher | undefined, path: string): boolean {
  if (!matcher) return true;
  const steps = stepsTo({ path, isDirectory: false });
  return !steps.some((step) => matcher.excludes(step)) && matcher.includes(steps.at(-1)!);
}

// Ant-style include and exclude patterns, on picomatch.
import type Picomatch from 'picomatch/posix.js';
import { dropPromise, invalidSetting } from '../checks/values.js';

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
 * a final `/` stands for all below, and every other character stands for itself.
 * Excluding a folder excludes all below it.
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
}

type Test = (file: FileDetails) => boolean;

/** In an Ant-style glob these stand for themselves. */
const SPECIAL_TO_PICOMATCH = /[()[\]{}!+@|^$"]/g;

const PICOMATCH_OPTIONS = { dot: true, nobrace: true, noextglob: true, nonegate: true, fastpaths: false, flags: 's' };

export function checkPatterns(setting: string, patterns: readonly FilePattern[]): readonly FilePattern[] {
  for (const pattern of patterns) {
    const isGlob = typeof pattern === 'string' && pattern !== '';
    if (!isGlob && typeof pattern !== 'function') throw invalidSetting(setting, 'a glob or a predicate', pattern);
  }
  return patterns;
}

/** A matcher that selects what every set selects; `undefined` if that is everything. */
export async function compilePatterns(sets: readonly PatternSet[]): Promise<Matcher | undefined> {
  if (sets.every((set) => set.includes.length + set.excludes.length === 0)) return undefined;
  const { default: picomatch } = await import('picomatch/posix.js');
  const compile = (pattern: FilePattern): Test =>
    typeof pattern === 'function' ? synchronous(pattern) : compileGlob(normalise(pattern), picomatch);

  const excludes = sets.flatMap((set) => set.excludes.map(compile));
  const narrowing = sets.filter((set) => set.includes.length > 0);
  const includes = narrowing.map((set) => set.includes.map(compile));
  const reaches = narrowing.map((set) => set.includes.map(reachOf));
  return {
    excludes: (file) => excludes.some((test) => test(file)),
    includes: (file) => includes.every((tests) => tests.some((test) => test(file))),
    mayIncludeBelow: ({ path }) => reaches.every((group) => group.some((reachesBelow) => reachesBelow(`${path}/`))),
  };
}

/** Whether a walk would select the file at this path. A file that was named by itself has its name as its path. */
export function selectsPath(matcher: Matcher | undefined, path: string): boolean {
  if (!matcher) return true;
  const steps = path.split('/').map((name, index, names) => ({
    path: names.slice(0, index + 1).join('/'),
    name,
    isDirectory: index < names.length - 1,
  }));
  return !steps.some((step) => matcher.excludes(step)) && matcher.includes(steps.at(-1)!);
}

function compileGlob(glob: string, picomatch: typeof Picomatch): Test {
  const escaped = glob.replace(SPECIAL_TO_PICOMATCH, '\\$&');
  const regex = picomatch.makeRe(escaped, PICOMATCH_OPTIONS);
  if (!escaped.endsWith('*/**')) return (file) => regex.test(file.path);

  // picomatch lets `a/**` match the folder itself, but not `a*/**`.
  const matchesFolder = compileGlob(glob.slice(0, -'/**'.length), picomatch);
  return (file) => regex.test(file.path) || (file.isDirectory && matchesFolder(file));
}

/** With `/` between its parts, none at its start, and `/**` for one at its end. */
function normalise(glob: string): string {
  return glob
    .replaceAll('\\', '/')
    .replace(/\/$/, '/**')
    .replace(/^(\.?\/)+/, '');
}

/** A promise counts as true, so an async predicate would select every file. */
function synchronous(predicate: Test): Test {
  return (file) => {
    const result: unknown = predicate(file);
    if (!dropPromise(result)) return Boolean(result);
    throw invalidSetting('The result of a file predicate', 'true or false', result);
  };
}

/** Tells whether a pattern can match below a folder, from the text before its first wildcard and from its depth. */
function reachOf(pattern: FilePattern): (folderWithSlash: string) => boolean {
  if (typeof pattern !== 'string') return () => true;
  const glob = normalise(pattern);
  const prefix = glob.replace(/[*?].*/s, '');
  const depth = glob.includes('**') ? undefined : glob.split('/').length;
  return (folder) => {
    const isOnTheWay = prefix.startsWith(folder) || folder.startsWith(prefix);
    return isOnTheWay && (depth === undefined || folder.split('/').length <= depth);
  };
}

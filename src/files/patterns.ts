// Ant-style include and exclude patterns, on picomatch.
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

export function checkPatterns(setting: string, patterns: readonly FilePattern[]): readonly FilePattern[] {
  for (const pattern of patterns) {
    if (typeof pattern !== 'function' && (typeof pattern !== 'string' || pattern === '')) {
      throw invalidSetting(setting, 'a glob or a predicate', pattern);
    }
  }
  return patterns;
}

/** A matcher that selects what every set selects; `undefined` if that is everything. */
export async function compilePatterns(sets: readonly PatternSet[]): Promise<Matcher | undefined> {
  if (sets.every((set) => set.includes.length + set.excludes.length === 0)) return undefined;
  const { default: picomatch } = await import('picomatch/posix.js');
  const compile = (pattern: FilePattern): Test => {
    if (typeof pattern === 'function') return synchronous(pattern);
    const literal = normalise(pattern).replace(/[()[\]{}!+@|^$"]/g, '\\$&');
    const regex = picomatch.makeRe(literal, {
      dot: true,
      nobrace: true,
      noextglob: true,
      nonegate: true,
      fastpaths: false,
      flags: 's',
    });
    // picomatch lets `a/**` match the folder itself, but not `a*/**`.
    const folder = literal.endsWith('*/**') ? compile(normalise(pattern).slice(0, -3)) : undefined;
    return folder
      ? (file) => regex.test(file.path) || (file.isDirectory && folder(file))
      : (file) => regex.test(file.path);
  };
  const excludes = sets.flatMap((set) => set.excludes.map(compile));
  const limiting = sets.filter((set) => set.includes.length > 0);
  const includes = limiting.map((set) => set.includes.map(compile));
  const reaches = limiting.map((set) => set.includes.map(reachOf));
  return {
    excludes: (file) => excludes.some((test) => test(file)),
    includes: (file) => includes.every((tests) => tests.some((test) => test(file))),
    mayIncludeBelow: ({ path }) => reaches.every((group) => group.some((reachesBelow) => reachesBelow(`${path}/`))),
  };
}

/** Whether a walk would select the file at this path. A file that was named by itself is known by its name alone. */
export function selectsPath(matcher: Matcher | undefined, path: string): boolean {
  if (!matcher) return true;
  const steps = path.split('/').map((name, index, names) => ({
    path: names.slice(0, index + 1).join('/'),
    name,
    isDirectory: index < names.length - 1,
  }));
  return !steps.some((step) => matcher.excludes(step)) && matcher.includes(steps.at(-1)!);
}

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
  return (folder) =>
    (prefix.startsWith(folder) || folder.startsWith(prefix)) &&
    (depth === undefined || folder.split('/').length <= depth);
}

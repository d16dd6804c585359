// The settings that copy specs and copy tasks share.
import { checkChoice, invalidSetting } from '../checks/values.js';

/**
 * What to do when two files that differ in content or mode have one path: `'fail'` names both, `'exclude'` keeps the
 * earlier one, `'include'` lets the later one replace it, and `'warn'` does that with a warning.
 */
export type DuplicatesStrategy = 'fail' | 'exclude' | 'include' | 'warn';

/** The settings of a copy spec or task. One that is `undefined` is inherited from the spec around it. */
export interface CopySettings {
  /** The permission bits of files. By default `0o755` if the source's owner may execute it, else `0o644`. */
  fileMode: number | undefined;
  /** The permission bits of folders; by default `0o755`. */
  dirMode: number | undefined;
  /** Whether to keep folders in which nothing is selected; by default true. */
  includeEmptyDirs: boolean | undefined;
  /** What to do when two different files have one path; by default `'fail'`. */
  duplicatesStrategy: DuplicatesStrategy | undefined;
  /**
   * What to do with symlinks below a source folder. `'follow'`, the default, copies what they lead to, and fails on one
   * that dangles or loops. `'preserve'` copies them as links, with their text unchanged.
   */
  symlinks: 'follow' | 'preserve' | undefined;
  /** The encoding of filtered files that have no byte order mark; by default `'utf-8'`. */
  filteringCharset: 'utf-8' | 'latin1' | undefined;
}

const CHOICES = {
  includeEmptyDirs: [true, false, undefined],
  duplicatesStrategy: ['fail', 'exclude', 'include', 'warn', undefined],
  symlinks: ['follow', 'preserve', undefined],
  filteringCharset: ['utf-8', 'latin1', undefined],
} as const;

/** Checks `own`, and fills its gaps from `outer`. */
export function inheritSettings(own: CopySettings, outer?: CopySettings): CopySettings {
  const choice = <Name extends keyof typeof CHOICES>(name: Name): CopySettings[Name] | undefined => {
    checkChoice<unknown>(name, own[name], CHOICES[name]);
    return own[name] ?? outer?.[name];
  };
  return {
    fileMode: checkMode('fileMode', own.fileMode) ?? outer?.fileMode,
    dirMode: checkMode('dirMode', own.dirMode) ?? outer?.dirMode,
    includeEmptyDirs: choice('includeEmptyDirs'),
    duplicatesStrategy: choice('duplicatesStrategy'),
    symlinks: choice('symlinks'),
    filteringCharset: choice('filteringCharset'),
  };
}

/**
 * Setuid, setgid and sticky bits are refused with the rest, because 644 and 755 written without `0o` would set them.
 */
export function checkMode<T extends number | undefined>(setting: string, mode: T): T {
  if (mode !== undefined && !(Number.isInteger(mode) && mode >= 0 && mode <= 0o777)) {
    throw invalidSetting(setting, 'permission bits from 0 to 0o777, such as 0o644', mode);
  }
  return mode;
}

/** What to use in place of assigning to these names, on a copy spec or task. */
export const REFUSED_IN_SPECS = {
  from: 'from(…)',
  into: 'into(…)',
  include: 'include(…)',
  includes: 'include(…)',
  exclude: 'exclude(…)',
  excludes: 'exclude(…)',
  rename: 'rename(…)',
  filter: 'filter(…)',
  expand: 'expand(…)',
  filePermissions: 'fileMode',
  dirPermissions: 'dirMode',
};

/** What other tools call the settings of a copy spec or task. */
export const GUESSES_IN_SPECS = {
  src: 'from(…)',
  source: 'from(…)',
  files: 'from(…)',
  cwd: 'from(…)',
  dest: 'into(…)',
  destination: 'into(…)',
  to: 'into(…)',
  prefix: 'into(…)',
  ignore: 'exclude(…)',
  mode: 'fileMode or dirMode',
  overwrite: 'duplicatesStrategy',
  dereference: 'symlinks',
  followSymlinks: 'symlinks',
  encoding: 'filteringCharset',
  charset: 'filteringCharset',
};

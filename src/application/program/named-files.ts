// Files that a setting names, and that must therefore exist.
import { basename, dirname } from 'node:path';
import type { FileStat, FileSystem, FileType } from '../../adapters/file-system.js';
import { invalidSetting } from '../../checks/values.js';
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { FileCollection, type FileSource } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { groupBy } from '../../files/group-by.js';
import { displayPath } from '../../files/paths.js';
import { statThroughLinks } from '../../files/walk.js';

/** Settings by name, each with the files that it names, if it is set. */
export type NamedFiles = Record<string, FileSource | undefined>;

/** From this many files in one folder, listing it costs far less than asking for each. */
const WORTH_LISTING = 8;

export function missingFile(setting: string, path: string, dir: string): SlipwayError {
  const advice = basename(path).includes('*')
    ? 'For a pattern, use project.files(folder).matching({ include: [pattern] }).'
    : 'If a task writes it, use that task as the source.';
  return new SlipwayError(
    'MISSING_INPUT',
    `${setting} names ${show(displayPath(dir, path))}, which does not exist. ${advice}`,
  );
}

/** The sources of the settings that are set. A value that is no source is refused under its setting's name. */
export function sourcesOf(named: NamedFiles): FileCollection[] {
  return Object.entries(named).flatMap(([setting, source]) => {
    try {
      return source === undefined ? [] : new FileCollection(source);
    } catch {
      throw invalidSetting(setting, 'a path, a file collection, a task or undefined', source);
    }
  });
}

export async function statNamed({ fs, dir }: FileContext, setting: string, path: string): Promise<FileStat> {
  const stat = await statThroughLinks(fs, path);
  if (!stat) throw missingFile(setting, path, dir);
  return stat;
}

/** What each path holds, through links; `undefined` if nothing. */
export async function typesOf(fs: FileSystem, paths: readonly string[]): Promise<Map<string, FileType | undefined>> {
  const types = new Map<string, FileType | undefined>();
  for (const [folder, siblings] of groupBy(paths, dirname)) {
    const entries = siblings.length < WORTH_LISTING ? [] : await fs.readdir(folder).catch(() => []);
    const listed = new Map(entries.map(({ name, type }) => [name, type]));
    for (const path of siblings) {
      const type = listed.get(basename(path));
      const isKnown = type !== undefined && type !== 'symlink';
      types.set(path, isKnown ? type : (await statThroughLinks(fs, path))?.type);
    }
  }
  return types;
}

/** The absolute path of the one file that a setting stands for. */
export async function singleFile(context: FileContext, setting: string, source: FileSource): Promise<string> {
  const paths = await new FileCollection(source).paths(context);
  const stat = paths.length === 1 ? await statNamed(context, setting, paths[0]!) : undefined;
  if (stat?.type === 'file') return paths[0]!;
  throw invalidSetting(setting, 'one file', paths.map((path) => displayPath(context.dir, path)).join(', '));
}

/** The paths that can be checked before the run. The root of a tree need not exist. */
export function plannedFiles(named: NamedFiles, dir: string): { setting: string; path: string }[] {
  return Object.entries(named).flatMap(([setting, source]) => {
    const roots = source === undefined ? [] : new FileCollection(source).plannedRoots(dir);
    return roots.filter(({ patterns }) => !patterns).map(({ path }) => ({ setting, path }));
  });
}

// Lists what is below a folder, in an order that is the same on every machine.
import { basename, dirname, join } from 'node:path';
import type { DirectoryEntry, FileStat, FileSystem } from '../adapters/file-system.js';
import { codeOf, show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { childPath, compareText } from './paths.js';
import type { FileDetails, Matcher } from './patterns.js';

/** Something found below a folder. */
export interface WalkedEntry {
  /** Relative to the folder, with `/` between its parts. */
  readonly path: string;
  /** The absolute path. */
  readonly file: string;
  /** When links are followed, only one that dangles or loops has the type `'symlink'`. */
  readonly stat: FileStat;
  /** Where it really is, if the walk was told that of its root. */
  readonly real?: string;
}

interface WalkOptions {
  readonly followSymlinks: boolean;
  readonly matcher?: Matcher;
  /** Tells what to leave out, with all below it. It is asked about paths that the matcher does not exclude. */
  readonly skip?: (visit: Visit) => boolean;
  /** Takes names out of a folder's listing. It gives nothing if the folder itself is to be left out. */
  readonly sift?: (
    folder: Visit,
    children: DirectoryEntry[],
  ) => Promise<DirectoryEntry[] | undefined> | DirectoryEntry[];
  /** Where the root really is, if `skip` or `sift` need real paths. */
  readonly realRoot?: string;
  readonly signal?: Cancellation;
}

/** A path that a walk has come upon. */
export interface Visit extends FileDetails {
  /** The absolute path by which it was reached. */
  readonly file: string;
  /** The same, with every link that was followed resolved. */
  readonly real: string;
  readonly isThroughLink: boolean;
}

/** A signal, or what stands in for one where making it would cost more than the work. */
export type Cancellation = Pick<AbortSignal, 'throwIfAborted'>;

/** What Node puts in a name for bytes that are not UTF-8. No file is found under the name that results. */
const REPLACEMENT_CHARACTER = '\uFFFD';

/**
 * Lists what is selected below a folder: each folder before its content, names in code point order.
 * What vanishes meanwhile is left out.
 */
export async function walk(fs: FileSystem, root: string, options: WalkOptions): Promise<WalkedEntry[]> {
  const { followSymlinks, matcher, skip, sift, signal, realRoot = root } = options;
  const found: WalkedEntry[] = [];
  const ancestors: string[] = [];

  /** Tells whether the folder counts. */
  async function enter(folder: Visit): Promise<boolean> {
    signal?.throwIfAborted();
    const listing = await fs.readdir(folder.file).catch(unlessVanished);
    const children = listing && sift ? await sift(folder, listing) : listing;
    if (!children) return false;
    children.sort((a, b) => compareText(a.name, b.name));

    ancestors.push(folder.file);
    for (const { name, type } of children) {
      const file = childPath(folder.file, name);
      const target = type === 'symlink' && followSymlinks ? await targetOf(fs, file, ancestors) : undefined;
      const visit: Visit = {
        path: folder.path === '' ? name : `${folder.path}/${name}`,
        name,
        isDirectory: (target?.stat.type ?? type) === 'directory',
        file,
        real: target?.real ?? (folder.real === folder.file ? file : childPath(folder.real, name)),
        isThroughLink: target !== undefined,
      };
      const details = matcher && { path: visit.path, name, isDirectory: visit.isDirectory };
      if ((details && matcher.excludes(details)) || skip?.(visit)) continue;

      const countBefore = found.length;
      const mayBeUndecodable = name.includes(REPLACEMENT_CHARACTER);
      if (!details || matcher.includes(details)) {
        const stat = target?.stat ?? (await fs.lstat(file));
        if (!stat && mayBeUndecodable) throw undecodable(file);
        if (!stat) continue;
        found.push({ path: visit.path, file, stat, real: options.realRoot && visit.real });
      }
      if (visit.isDirectory && (!details || matcher.mayIncludeBelow(details))) {
        if (mayBeUndecodable && !(await fs.lstat(file))) throw undecodable(file);
        if (!(await enter(visit))) found.length = countBefore;
      }
    }
    ancestors.pop();
    return true;
  }

  await enter({ path: '', name: '', isDirectory: true, file: root, real: realRoot, isThroughLink: false });
  return found;
}

function unlessVanished(error: unknown): undefined {
  if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
  throw error;
}

/** What a link leads to, unless that is nothing, or one of the folders that the walk is in. */
async function targetOf(
  fs: FileSystem,
  link: string,
  ancestors: readonly string[],
): Promise<{ stat: FileStat; real: string } | undefined> {
  const stat = await statThroughLinks(fs, link);
  if (!stat) return undefined;

  const real = await realLocation(fs, link);
  for (const folder of stat.type === 'directory' ? ancestors : []) {
    if ((await realLocation(fs, folder)) === real) return undefined;
  }
  return { stat, real };
}

/** Where a path really is, though its end may not exist yet. */
export async function realLocation(fs: FileSystem, path: string): Promise<string> {
  try {
    return await fs.realpath(path);
  } catch {
    const parent = dirname(path);
    return parent === path ? path : join(await realLocation(fs, parent), basename(path));
  }
}

function undecodable(file: string): SlipwayError {
  return new SlipwayError(
    'INVALID_NAME',
    `The name of ${show(file)} is not valid UTF-8, so it cannot be read. Rename, remove or exclude it.`,
  );
}

/** Like `stat`, but a chain of links that never ends counts as missing. */
export function statThroughLinks(fs: FileSystem, path: string): Promise<FileStat | undefined> {
  return fs.stat(path).catch((error: unknown) => {
    if (codeOf(error) === 'ELOOP') return undefined;
    throw error;
  });
}

// How a search knows the files of a build cache, which are never an input or a source.
import type { DirectoryEntry, FileSystem } from '../adapters/file-system.js';
import { isTemporary } from './atomic-write.js';
import { childPath } from './paths.js';
import type { Visit } from './walk.js';

/** A cache's folder is marked by this file, with {@link CACHE_MARK} as its first line. */
export const CACHE_MARKER_NAME = '.gitignore';
export const CACHE_MARK = '# A Slipway build cache.';

const KEY_LENGTH = 64;

export function isKey(name: string): boolean {
  return name.length === KEY_LENGTH && /^[0-9a-f]+$/.test(name);
}

/**
 * A `sift` for `walk`. A cache's folder may hold other files too, and is left out whole only if it does not.
 * `knownFolders` are the real paths of caches that may lack the mark.
 */
export function withoutCacheFiles(
  fs: FileSystem,
  knownFolders: readonly string[] = [],
): (folder: Visit, children: DirectoryEntry[]) => Promise<DirectoryEntry[] | undefined> | DirectoryEntry[] {
  async function sift(folder: Visit, children: DirectoryEntry[]): Promise<DirectoryEntry[] | undefined> {
    const text = await fs.readText(childPath(folder.file, CACHE_MARKER_NAME)).catch(() => '');
    const isMarked = text.startsWith(CACHE_MARK);
    if (!isMarked && !knownFolders.includes(folder.real)) return children;

    const isOfCache = (name: string): boolean =>
      isKey(name) || isTemporary(name) || (isMarked && name === CACHE_MARKER_NAME);
    const others = children.filter(({ name }) => !isOfCache(name));
    return others.length > 0 ? others : undefined;
  }

  return (folder, children) =>
    mayBeMarked(children) || knownFolders.includes(folder.real) ? sift(folder, children) : children;
}

/** Spares a search from reading every project's ignore file. */
function mayBeMarked(children: readonly DirectoryEntry[]): boolean {
  const hasMarker = children.some(({ name }) => name === CACHE_MARKER_NAME);
  return hasMarker && (children.length === 1 || children.some(({ name }) => isKey(name) || isTemporary(name)));
}

// Keeps the folder of a build cache within its bound.
import { join } from 'node:path';
import type { FileStat, FileSystem } from '../../adapters/file-system.js';
import { isTemporary } from '../../files/atomic-write.js';
import { isKey } from '../../files/cache-folder.js';

/** A temporary file of this age was left by a killed process. */
const ABANDONED_MS = 60 * 60 * 1000;

interface Eviction {
  readonly dir: string;
  readonly maxBytes: number;
  /** The key of the entry that was just stored, which stays. */
  readonly newestKey: string;
  readonly now: number;
}

interface CacheFile {
  readonly name: string;
  readonly stat: FileStat;
}

/** Removes abandoned files, and entries until the rest fit. Gives the bytes of the entries that remain. */
export async function evict(fs: FileSystem, { dir, maxBytes, newestKey, now }: Eviction): Promise<number> {
  const files = await cacheFilesIn(fs, dir);
  for (const { name, stat } of files) {
    if (isTemporary(name) && now - stat.mtimeMs > ABANDONED_MS) await fs.remove(join(dir, name));
  }

  const entries = files.filter(({ name }) => isKey(name)).sort(usedLongestAgoFirst);
  let bytes = entries.reduce((sum, { stat }) => sum + stat.size, 0);
  for (const { name, stat } of entries) {
    if (bytes <= maxBytes) break;
    if (name === newestKey) continue;
    await fs.remove(join(dir, name));
    bytes -= stat.size;
  }
  return bytes;
}

/** The entries and the temporary files. Any other file in the folder is the user's. */
async function cacheFilesIn(fs: FileSystem, dir: string): Promise<CacheFile[]> {
  const files: CacheFile[] = [];
  for (const { name, type } of await fs.readdir(dir)) {
    const isOurs = type === 'file' && (isKey(name) || isTemporary(name));
    if (!isOurs) continue;
    const stat = await fs.stat(join(dir, name));
    if (stat) files.push({ name, stat });
  }
  return files;
}

function usedLongestAgoFirst(a: CacheFile, b: CacheFile): number {
  return a.stat.mtimeMs - b.stat.mtimeMs || a.stat.ctimeMs - b.stat.ctimeMs;
}

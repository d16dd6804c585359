// The downloads of one repository, shared by all of a user's projects:
//   <cache>/maven-1/<host>-<digest of the URL>/files/<path>          a file that has passed its checksum
//   <cache>/maven-1/<host>-<digest of the URL>/entries/<path>.json   what is known of it, or that it is missing
import { join } from 'node:path';
import { NO_HOME, type Environment } from '../../adapters/environment.js';
import type { FileStat } from '../../adapters/file-system.js';
import { digestOf, digestOfStream } from '../../bytes/digest.js';
import { writeAtomically } from '../../files/atomic-write.js';
import type { FileContext } from '../../files/file-context.js';
import { childPath } from '../../files/paths.js';

const LAYOUT = 'maven-1';

export interface CacheEntry {
  /** When the repository was asked. */
  readonly askedAt: number;
  /** Absent if the repository had no such file. */
  readonly sha256?: string;
  /** The file's metadata when it was last hashed. */
  readonly stamp?: string;
}

/** Without a home, downloads stay with the project's other state. */
export function defaultCacheDir(environment: Environment, rootDir: string): string {
  const shared = userCacheDir(environment);
  return shared === undefined ? join(rootDir, '.slipway', 'downloads') : join(shared, 'slipway');
}

function userCacheDir({ variables, platform, homeDir }: Environment): string | undefined {
  if (variables.XDG_CACHE_HOME) return variables.XDG_CACHE_HOME;
  if (platform === 'win32' && variables.LOCALAPPDATA) return variables.LOCALAPPDATA;
  // A container gives the root to a user whom it does not know.
  if (homeDir === NO_HOME || homeDir === '/') return undefined;
  return platform === 'darwin' ? join(homeDir, 'Library', 'Caches') : join(homeDir, '.cache');
}

export class DownloadCache {
  readonly #dir: string;

  constructor(cacheDir: string, url: string) {
    const host = new URL(url).hostname.replace(/[^\w.-]/g, '_');
    this.#dir = join(cacheDir, LAYOUT, `${host}-${digestOf(url).slice(0, 16)}`);
  }

  fileOf(path: string): string {
    return childPath(this.#dir, `files/${path}`);
  }

  /** What is known of a path; `undefined` if nothing is, or if the entry or its file is damaged. */
  async lookUp(context: FileContext, path: string): Promise<CacheEntry | undefined> {
    const stored = await this.#readEntry(context, path);
    if (typeof stored?.askedAt !== 'number') return undefined;
    const entry = { askedAt: stored.askedAt, sha256: stored.sha256 };
    if (entry.sha256 === undefined) return entry;

    const file = this.fileOf(path);
    const stat = await context.fs.stat(file);
    if (!stat) return undefined;
    if (stampOf(stat) === stored.stamp) return entry;

    const actual = await digestOfStream(context.fs.readStream(file));
    if (actual !== entry.sha256) return undefined;
    // The cache was copied or restored. A new stamp only saves time, so a read-only cache still works.
    await this.record(context, path, entry).catch(() => undefined);
    return entry;
  }

  async record({ fs }: FileContext, path: string, entry: CacheEntry): Promise<void> {
    const stat = entry.sha256 === undefined ? undefined : await fs.stat(this.fileOf(path));
    await writeAtomically(fs, this.#entryOf(path), JSON.stringify({ ...entry, stamp: stat && stampOf(stat) }));
  }

  forget({ fs }: FileContext, path: string): Promise<void> {
    return fs.remove(this.#entryOf(path));
  }

  async #readEntry({ fs }: FileContext, path: string): Promise<Partial<CacheEntry> | null> {
    const file = this.#entryOf(path);
    try {
      return JSON.parse(await fs.readText(file)) as Partial<CacheEntry> | null;
    } catch {
      return null;
    }
  }

  #entryOf(path: string): string {
    return childPath(this.#dir, `entries/${path}.json`);
  }
}

function stampOf({ size, mtimeMs, ctimeMs, ino }: FileStat): string {
  return `${size} ${mtimeMs} ${ctimeMs} ${ino}`;
}

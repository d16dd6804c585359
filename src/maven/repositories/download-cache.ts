// The downloads of one repository, shared by all of a user's projects:
//   <cache>/maven-1/<host>-<digest of the URL>/files/<path>          a file that has passed its checksum
//   <cache>/maven-1/<host>-<digest of the URL>/entries/<path>.json   what is known of it, or that it is missing
import { join } from 'node:path';
import { writeAtomically } from '../../files/atomic-write.js';
import { digestOf, digestOfStream } from '../../bytes/digest.js';
import type { Environment } from '../../adapters/environment.js';
import type { FileStat } from '../../adapters/file-system.js';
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

export function defaultCacheDir({ variables, platform, homeDir }: Environment): string {
  const native =
    platform === 'win32'
      ? variables.LOCALAPPDATA
      : platform === 'darwin'
        ? join(homeDir, 'Library', 'Caches')
        : undefined;
  return join(variables.XDG_CACHE_HOME || native || join(homeDir, '.cache'), 'slipway');
}

export class DownloadCache {
  readonly #dir: string;

  constructor(cacheDir: string, url: string) {
    this.#dir = join(
      cacheDir,
      LAYOUT,
      `${new URL(url).hostname.replace(/[^\w.-]/g, '_')}-${digestOf(url).slice(0, 16)}`,
    );
  }

  fileOf(path: string): string {
    return childPath(this.#dir, `files/${path}`);
  }

  /** What is known of a path; `undefined` if nothing is, or if the entry or its file is damaged. */
  async look(context: FileContext, path: string): Promise<CacheEntry | undefined> {
    const { fs } = context;
    const entry = await fs
      .readText(this.#entryOf(path))
      .then((text) => JSON.parse(text) as Partial<CacheEntry> | null)
      .catch(() => undefined);
    if (typeof entry?.askedAt !== 'number') return undefined;
    const { askedAt, sha256, stamp } = entry;
    if (sha256 === undefined) return { askedAt };
    const stat = await fs.stat(this.fileOf(path));
    if (!stat) return undefined;
    if (stampOf(stat) === stamp) return { askedAt, sha256 };
    if ((await digestOfStream(fs.readStream(this.fileOf(path)))) !== sha256) return undefined;
    // The cache was copied or restored. A new stamp only saves time, so a read-only cache still works.
    await this.record(context, path, { askedAt, sha256 }).catch(() => undefined);
    return { askedAt, sha256 };
  }

  async record({ fs }: FileContext, path: string, entry: CacheEntry): Promise<void> {
    const stat = entry.sha256 === undefined ? undefined : await fs.stat(this.fileOf(path));
    await writeAtomically(fs, this.#entryOf(path), JSON.stringify({ ...entry, stamp: stat && stampOf(stat) }));
  }

  forget({ fs }: FileContext, path: string): Promise<void> {
    return fs.remove(this.#entryOf(path));
  }

  #entryOf(path: string): string {
    return childPath(this.#dir, `entries/${path}.json`);
  }
}

function stampOf({ size, mtimeMs, ctimeMs, ino }: FileStat): string {
  return `${size} ${mtimeMs} ${ctimeMs} ${ino}`;
}

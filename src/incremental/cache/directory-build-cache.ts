import { join, resolve } from 'node:path';
import { isTemporary, writeAtomically } from '../../files/atomic-write.js';
import type { FileSystem } from '../../adapters/file-system.js';
import { checkBoolean, checkOptions, invalidSetting } from '../../checks/values.js';
import { codeOf } from '../../errors/describe.js';
import type { FileContext } from '../../files/file-context.js';
import {
  checkKey,
  checkPositive,
  DEFAULT_MAX_ENTRY_BYTES,
  entryTooLarge,
  isKey,
  type BuildCache,
  type BuildCacheEntry,
} from './build-cache.js';

/** How long a count of the folder's bytes is relied on. Other processes may add to it meanwhile. */
const RECOUNT_MS = 2000;
/** A temporary file of this age was left by a killed process. */
const ABANDONED_MS = 60 * 60 * 1000;

/** The settings of a {@link DirectoryBuildCache}. */
export interface DirectoryBuildCacheOptions {
  /** The most that all entries may take; 5 GiB by default. Those that were used longest ago go first. */
  readonly maxBytes?: number;
  /** The most that one entry may hold once it is unpacked; 2 GiB by default. */
  readonly maxEntryBytes?: number;
  /** Whether outputs are stored in it; true by default. */
  readonly push?: boolean;
}

/** A build cache in a folder, which several processes and checkouts may share. Other files in the folder are left alone. */
export class DirectoryBuildCache implements BuildCache {
  /** Names the cache in messages. */
  readonly description: string;
  /** Whether outputs are stored in it. */
  readonly push: boolean;
  /** The most that one entry may hold once it is unpacked. */
  readonly maxEntryBytes: number;
  readonly #dir: string;
  readonly #maxBytes: number;
  #count: { dir: string; bytes: number; at: number } | undefined;

  /** Creates a cache in `dir`. A relative path starts at the root project's folder. */
  constructor(dir: string, options: DirectoryBuildCacheOptions = {}) {
    if (typeof dir !== 'string' || dir === '') {
      throw invalidSetting('The folder of a DirectoryBuildCache', 'a path', dir);
    }
    checkOptions('DirectoryBuildCache', options, ['maxBytes', 'maxEntryBytes', 'push']);
    this.description = `the build cache in '${dir}'`;
    this.push = checkBoolean('push', options.push ?? true);
    this.maxEntryBytes = checkPositive('maxEntryBytes', options.maxEntryBytes ?? DEFAULT_MAX_ENTRY_BYTES);
    this.#dir = dir;
    this.#maxBytes = checkPositive('maxBytes', options.maxBytes ?? 5 * 1024 ** 3);
  }

  /** Hands over the bytes of an entry, and marks it as used. */
  async load(
    key: string,
    receive: (bytes: AsyncIterable<Uint8Array>) => Promise<void>,
    { fs, dir }: FileContext,
  ): Promise<void> {
    const file = resolve(dir, this.#dir, checkKey(key));
    if (!(await fs.stat(file))) return;
    // The folder may be read-only.
    await fs.touch(file).catch(() => undefined);
    await receive(readUnlessEvicted(fs, file));
  }

  /** Writes an entry whole or not at all, and then makes room. */
  async store(key: string, entry: BuildCacheEntry, context: FileContext): Promise<void> {
    if (entry.size > this.#maxBytes) {
      throw entryTooLarge(`it takes ${entry.size} bytes, and maxBytes is ${this.#maxBytes}`);
    }
    const dir = resolve(context.dir, this.#dir);
    await writeAtomically(context.fs, join(dir, checkKey(key)), entry.read());
    const [count, now] = [this.#count, context.clock.now()];
    if (count?.dir === dir && (count.bytes += entry.size) <= this.#maxBytes && now - count.at < RECOUNT_MS) return;
    this.#count = { dir, bytes: await this.#evict(context.fs, dir, key, now), at: now };
  }

  /** Gives the bytes that remain. */
  async #evict(fs: FileSystem, dir: string, newest: string, now: number): Promise<number> {
    const entries: { name: string; size: number; mtimeMs: number; ctimeMs: number }[] = [];
    for (const { name, type } of await fs.readdir(dir)) {
      const stat = type === 'file' && (isKey(name) || isTemporary(name)) ? await fs.stat(join(dir, name)) : undefined;
      if (stat && isKey(name)) entries.push({ name, ...stat });
      else if (stat && now - stat.mtimeMs > ABANDONED_MS) await fs.remove(join(dir, name));
    }
    let bytes = entries.reduce((sum, entry) => sum + entry.size, 0);
    for (const { name, size } of entries.sort((a, b) => a.mtimeMs - b.mtimeMs || a.ctimeMs - b.ctimeMs)) {
      if (bytes <= this.#maxBytes || name === newest) continue;
      await fs.remove(join(dir, name));
      bytes -= size;
    }
    return bytes;
  }
}

/** An entry that another process has just evicted reads as an empty one, so that it costs one entry and not the cache. */
async function* readUnlessEvicted(fs: FileSystem, file: string): AsyncGenerator<Uint8Array> {
  try {
    yield* fs.readStream(file);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
}

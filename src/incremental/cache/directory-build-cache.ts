import { join, resolve } from 'node:path';
import type { FileSystem } from '../../adapters/file-system.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { checkBoolean, checkOptions, invalidSetting } from '../../checks/values.js';
import { codeOf } from '../../errors/describe.js';
import { isTemporary, writeAtomically } from '../../files/atomic-write.js';
import { CACHE_MARK, CACHE_MARKER_NAME, isKey } from '../../files/cache-folder.js';
import type { FileContext } from '../../files/file-context.js';
import {
  DEFAULT_MAX_ENTRY_BYTES,
  entryTooLarge,
  FOLDER,
  type BuildCache,
  type BuildCacheEntry,
} from './build-cache.js';
import {
  checkContext,
  checkEntry,
  checkKey,
  checkPositive,
  checkReceiver,
  COMMON_GUESSES,
  constructorOption,
} from './cache-arguments.js';
import { evict } from './eviction.js';

const DEFAULT_MAX_BYTES = 5 * 1024 ** 3;
/** How long a count of the folder's bytes is relied on. Other processes may add to it meanwhile. */
const RECOUNT_MS = 2000;

const RULES: SettingRules<DirectoryBuildCache> = {
  guesses: {
    dir: 'the first argument of its constructor',
    directory: 'the first argument of its constructor',
    path: 'the first argument of its constructor',
    maxBytes: constructorOption('maxBytes'),
    maxSize: constructorOption('maxBytes'),
    targetSizeInMB: constructorOption('maxBytes'),
    removeUnusedEntriesAfterDays: constructorOption('maxBytes'),
    ...COMMON_GUESSES,
  },
};

/** The bytes that a folder held when it was last listed, and those that this cache has stored in it since. */
interface Usage {
  readonly dir: string;
  readonly countedAt: number;
  bytes: number;
}

/** The settings of a {@link DirectoryBuildCache}. */
export interface DirectoryBuildCacheOptions {
  /** The most that all entries may take; 5 GiB by default. Those that were used longest ago go first. */
  readonly maxBytes?: number;
  /** The most that one entry may hold once it is unpacked; 2 GiB by default. */
  readonly maxEntryBytes?: number;
  /** Whether outputs are stored in it; true by default. */
  readonly push?: boolean;
}

/** A build cache in a folder, which several processes and checkouts may share. Other files in it are left alone. */
export class DirectoryBuildCache implements BuildCache {
  /** Names the cache in messages. */
  readonly description: string;
  /** Whether outputs are stored in it. */
  readonly push: boolean;
  /** The most that one entry may hold once it is unpacked. */
  readonly maxEntryBytes: number;
  readonly #dir: string;
  readonly #maxBytes: number;
  #usage: Usage | undefined;

  /** Creates a cache in `dir`. A relative path starts at the root project's folder. */
  constructor(dir: string, options?: DirectoryBuildCacheOptions) {
    if (typeof dir !== 'string' || dir === '') {
      throw invalidSetting('The folder of a DirectoryBuildCache', 'a path', dir);
    }
    if (options !== undefined) checkOptions('DirectoryBuildCache', options, ['maxBytes', 'maxEntryBytes', 'push']);
    this.description = `the build cache in '${dir}'`;
    this.push = checkBoolean('push', options?.push ?? true);
    this.maxEntryBytes = checkPositive('maxEntryBytes', options?.maxEntryBytes ?? DEFAULT_MAX_ENTRY_BYTES);
    this.#dir = dir;
    this.#maxBytes = checkPositive('maxBytes', options?.maxBytes ?? DEFAULT_MAX_BYTES);
    guardSettings(this, DirectoryBuildCache, RULES, arguments.length);
  }

  /** @internal */
  get [FOLDER](): string {
    return this.#dir;
  }

  /** Hands over the bytes of an entry, and marks it as used. */
  load(
    key: string,
    receive: (bytes: AsyncIterable<Uint8Array>) => Promise<void>,
    { fs, dir }: FileContext,
  ): Promise<void>;
  async load(
    key: string,
    receive: (bytes: AsyncIterable<Uint8Array>) => Promise<void>,
    context: FileContext,
  ): Promise<void> {
    checkKey(key);
    checkReceiver(receive);
    checkContext(context, ['fs', 'dir']);

    const { fs, dir } = context;
    const file = resolve(dir, this.#dir, key);
    if (!(await fs.stat(file))) return;
    // The folder may be read-only.
    await fs.touch(file).catch(() => undefined);
    await receive(readUnlessEvicted(fs, file));
  }

  /** Writes an entry whole or not at all, and then makes room. */
  async store(key: string, entry: BuildCacheEntry, context: FileContext): Promise<void> {
    checkKey(key);
    checkEntry(entry);
    checkContext(context, ['fs', 'dir', 'clock']);
    if (entry.size > this.#maxBytes) {
      throw entryTooLarge(`it takes ${entry.size} bytes, and maxBytes is ${this.#maxBytes}`);
    }

    const dir = resolve(context.dir, this.#dir);
    await markFolder(context.fs, dir);
    await writeAtomically(context.fs, join(dir, key), entry.read());

    const now = context.clock.now();
    if (this.#usage?.dir === dir) this.#usage.bytes += entry.size;
    if (this.#isKnownToFit(dir, now)) return;
    const bytes = await evict(context.fs, { dir, maxBytes: this.#maxBytes, newestKey: key, now });
    this.#usage = { dir, countedAt: now, bytes };
  }

  /** A recent count spares a run that stores many entries from listing the folder after each. */
  #isKnownToFit(dir: string, now: number): boolean {
    const usage = this.#usage;
    return usage?.dir === dir && usage.bytes <= this.#maxBytes && now - usage.countedAt < RECOUNT_MS;
  }
}

/** Makes Git ignore the entries, and tells searches for files what they are. An ignore file of the user's stays. */
async function markFolder(fs: FileSystem, dir: string): Promise<void> {
  const marker = join(dir, CACHE_MARKER_NAME);
  if (await fs.lstat(marker)) return;

  await fs.mkdir(dir);
  const isOursAlone = (await fs.readdir(dir)).every(({ name }) => isKey(name) || isTemporary(name));
  const patterns = isOursAlone ? ['*'] : [`/${'[0-9a-f]'.repeat(64)}`, '/.slipway-*.tmp', `/${CACHE_MARKER_NAME}`];
  await writeAtomically(fs, marker, [CACHE_MARK, ...patterns, ''].join('\n'));
}

/** An entry that another process has just evicted reads as an empty one, which costs that entry and not the cache. */
async function* readUnlessEvicted(fs: FileSystem, file: string): AsyncGenerator<Uint8Array> {
  try {
    yield* fs.readStream(file);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
}

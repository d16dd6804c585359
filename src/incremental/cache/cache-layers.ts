// The build caches of one run. Whatever goes wrong here costs a warning and a normal run of the task.
import { join } from 'node:path';
import { codeOf, messageOf } from '../../errors/describe.js';
import { temporarySibling } from '../../files/atomic-write.js';
import type { FileContext } from '../../files/file-context.js';
import type { LiveFile } from '../fingerprints/file-state.js';
import type { Workspace } from '../fingerprints/workspace.js';
import type { Output } from '../outputs/outputs.js';
import { DEFAULT_MAX_ENTRY_BYTES, entryTooLarge, FOLDER, type BuildCache } from './build-cache.js';
import type { CachedOutputs } from './cache-entry.js';
import { packEntry } from './pack-entry.js';
import { restoreEntry, type BeforeReplacing } from './restore-entry.js';

/** One task's business with the caches. */
export interface CacheRequest {
  readonly key: string;
  readonly outputs: readonly Output[];
  readonly workspace: Workspace;
  /** Its `dir` is the workspace's, so that a cache's relative folder is the same for every project. */
  readonly context: FileContext;
}

/** The cache that had the outputs. After `'failed'`, they may be half replaced. */
export type Restored = BuildCache | 'missed' | 'failed';

/** An entry on its way to or from a cache. */
interface Transfer extends CachedOutputs {
  readonly context: FileContext;
  /** The file that the entry passes through, so that it can be checked, be sent again, and be larger than memory. */
  readonly spool: string;
}

export class CacheLayers {
  readonly isConfigured: boolean;
  /** Those of the caches that have one, as they were given. */
  readonly folders: readonly string[];
  /** A cache that fails is dropped, or a server that is down would make every task wait. */
  readonly #usable: Set<BuildCache>;

  constructor(caches: readonly BuildCache[]) {
    this.isConfigured = caches.length > 0;
    this.folders = caches.flatMap((cache) => (cache as { [FOLDER]?: string })[FOLDER] ?? []);
    this.#usable = new Set(caches);
  }

  /** Restores the outputs from the first cache that has a sound entry. */
  async restore(request: CacheRequest, beforeReplacing: BeforeReplacing): Promise<Restored> {
    const missed: BuildCache[] = [];
    let hasFailed = false;
    for (const cache of this.#usable) {
      const isRestored = await withTransfer(request, async (transfer) => {
        if (!(await this.#download(cache, transfer))) return false;
        if (!(await restoreFromSpool(cache, transfer, beforeReplacing))) {
          hasFailed = true;
          return false;
        }
        await this.#uploadToAll(missed, transfer);
        return true;
      });
      if (isRestored) return cache;
      missed.push(cache);
    }
    return hasFailed ? 'failed' : 'missed';
  }

  /** Packs `files`, which are all that the outputs hold, and gives the entry to each cache that takes entries. */
  async store(request: CacheRequest, files: readonly LiveFile[]): Promise<void> {
    const caches = [...this.#usable].filter((cache) => this.#takesEntries(cache));
    if (caches.length === 0) return;
    const maxBytes = Math.max(...caches.map(limitOf));
    await withTransfer(request, async (transfer) => {
      if (await packIntoSpool(files, transfer, maxBytes)) await this.#uploadToAll(caches, transfer);
    });
  }

  /** Tells whether the cache had an entry, which is then in the spool. */
  async #download(cache: BuildCache, { key, fs, spool, context }: Transfer): Promise<boolean> {
    try {
      await cache.load(key, (bytes) => fs.writeFile(spool, limited(bytes, limitOf(cache))), context);
      return (await fs.stat(spool)) !== undefined;
    } catch (error) {
      this.#noteFailure(cache, 'read', error, context);
      return false;
    }
  }

  async #uploadToAll(caches: readonly BuildCache[], transfer: Transfer): Promise<void> {
    for (const cache of caches) {
      if (this.#takesEntries(cache)) await this.#upload(cache, transfer);
    }
  }

  async #upload(cache: BuildCache, { key, fs, spool, context }: Transfer): Promise<void> {
    try {
      const size = (await fs.stat(spool))?.size ?? 0;
      checkSize(size, limitOf(cache));
      await cache.store(key, { size, read: () => fs.readStream(spool) }, context);
    } catch (error) {
      this.#noteFailure(cache, 'write to', error, context);
    }
  }

  #takesEntries(cache: BuildCache): boolean {
    return cache.push !== false && this.#usable.has(cache);
  }

  #noteFailure(cache: BuildCache, verb: 'read' | 'write to', error: unknown, { signal, logger }: FileContext): void {
    signal.throwIfAborted();
    const failure = `Could not ${verb} ${cache.description}`;
    if (codeOf(error) === 'CACHE_ENTRY_TOO_LARGE') {
      logger.warn(`${failure}: ${messageOf(error)}`);
    } else if (this.#usable.has(cache)) {
      this.#usable.delete(cache);
      logger.warn(`${failure}, so this run goes on without it: ${messageOf(error)}`);
    }
  }
}

async function withTransfer<T>(request: CacheRequest, use: (transfer: Transfer) => Promise<T>): Promise<T> {
  const { key, outputs, workspace, context } = request;
  const { fs, stateDir } = workspace;
  const spool = temporarySibling(join(stateDir, 'spool', 'entry'));
  try {
    const { signal, environment } = context;
    return await use({ key, outputs, fs, platform: environment.platform, signal, context, spool });
  } finally {
    await fs.remove(spool).catch(() => undefined);
  }
}

/** Tells whether it worked, and warns if not. */
async function restoreFromSpool(
  cache: BuildCache,
  transfer: Transfer,
  beforeReplacing: BeforeReplacing,
): Promise<boolean> {
  const { key, fs, spool, signal, context } = transfer;
  try {
    await restoreEntry(fs.readStream(spool), transfer, { maxBytes: limitOf(cache), beforeReplacing });
    return true;
  } catch (error) {
    signal.throwIfAborted();
    const entry = `Entry ${key} of ${cache.description}`;
    context.logger.warn(`${entry} is damaged or unusable, and was ignored: ${messageOf(error)}`);
    return false;
  }
}

/** Tells whether it worked, and warns if not. */
async function packIntoSpool(files: readonly LiveFile[], transfer: Transfer, maxBytes: number): Promise<boolean> {
  const { fs, spool, signal, context } = transfer;
  try {
    await fs.writeFile(spool, packEntry(files, transfer, maxBytes));
    return true;
  } catch (error) {
    signal.throwIfAborted();
    context.logger.warn(`The outputs were not stored in the build cache: ${messageOf(error)}`);
    return false;
  }
}

function limitOf(cache: BuildCache): number {
  return cache.maxEntryBytes ?? DEFAULT_MAX_ENTRY_BYTES;
}

async function* limited(bytes: AsyncIterable<Uint8Array>, limit: number): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of bytes) {
    size += chunk.length;
    checkSize(size, limit);
    yield chunk;
  }
}

function checkSize(size: number, limit: number): void {
  if (size > limit) throw entryTooLarge(`maxEntryBytes is ${limit}`);
}

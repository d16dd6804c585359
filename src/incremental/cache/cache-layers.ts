// The build caches of one run. Whatever goes wrong here costs a warning and a normal run of the task.
import { join } from 'node:path';
import { temporarySibling } from '../../files/atomic-write.js';
import { codeOf, messageOf } from '../../errors/describe.js';
import type { FileContext } from '../../files/file-context.js';
import { DEFAULT_MAX_ENTRY_BYTES, entryTooLarge, type BuildCache } from './build-cache.js';
import { manifestOf, packEntry, restoreEntry } from './cache-entry.js';
import { checkManifest } from './cache-manifest.js';
import type { Output } from '../outputs/outputs.js';
import type { LiveFile, Workspace } from '../fingerprints/workspace.js';

/** One task's business with the caches. */
export interface CacheRequest {
  readonly key: string;
  readonly outputs: readonly Output[];
  readonly workspace: Workspace;
  /** Its `dir` is the workspace's, so that a cache's relative folder is the same for every project. */
  readonly context: FileContext;
}

export class CacheLayers {
  /** A cache that fails is dropped, or a server that is down would make every task wait. */
  readonly #usable: Set<BuildCache>;
  readonly isConfigured: boolean;

  constructor(caches: readonly BuildCache[]) {
    this.#usable = new Set(caches);
    this.isConfigured = caches.length > 0;
  }

  /** Restores the outputs from the first cache that has a sound entry, and gives that cache. */
  async restore(request: CacheRequest): Promise<BuildCache | undefined> {
    const { key, outputs, workspace, context } = request;
    const asked: BuildCache[] = [];
    for (const cache of this.#usable) {
      const limit = limitOf(cache);
      const isRestored = await withSpool(workspace, async (spool) => {
        try {
          await cache.load(key, (bytes) => workspace.fs.writeFile(spool, limited(bytes, limit)), context);
          if (!(await workspace.fs.stat(spool))) return false;
        } catch (error) {
          this.#report(cache, 'read', error, context);
          return false;
        }
        try {
          await restoreEntry(workspace.fs, workspace.fs.readStream(spool), key, outputs, limit, context.signal);
        } catch (error) {
          context.signal.throwIfAborted();
          context.logger.warn(
            `Entry ${key} of ${cache.description} is damaged or unusable, and was ignored: ${messageOf(error)}`,
          );
          return false;
        }
        await this.#push(asked, spool, request);
        return true;
      });
      if (isRestored) return cache;
      asked.push(cache);
    }
    return undefined;
  }

  async store(request: CacheRequest, states: readonly LiveFile[]): Promise<void> {
    const { key, outputs, workspace, context } = request;
    const caches = [...this.#usable].filter((cache) => cache.push !== false);
    if (caches.length === 0) return;
    await withSpool(workspace, async (spool) => {
      try {
        const manifest = manifestOf(key, outputs, states);
        checkManifest(manifest, key, outputs, Math.max(...caches.map(limitOf)));
        await workspace.fs.writeFile(spool, packEntry(workspace.fs, manifest, outputs, context.signal));
      } catch (error) {
        context.signal.throwIfAborted();
        return context.logger.warn(`The outputs were not stored in the build cache: ${messageOf(error)}`);
      }
      await this.#push(caches, spool, request);
    });
  }

  async #push(
    caches: readonly BuildCache[],
    spool: string,
    { key, workspace: { fs }, context }: CacheRequest,
  ): Promise<void> {
    for (const cache of caches) {
      if (cache.push === false || !this.#usable.has(cache)) continue;
      try {
        const size = (await fs.stat(spool))?.size ?? 0;
        if (size > limitOf(cache)) throw entryTooLarge(`maxEntryBytes is ${limitOf(cache)}`);
        await cache.store(key, { size, read: () => fs.readStream(spool) }, context);
      } catch (error) {
        this.#report(cache, 'write to', error, context);
      }
    }
  }

  #report(cache: BuildCache, verb: string, error: unknown, { signal, logger }: FileContext): void {
    signal.throwIfAborted();
    if (codeOf(error) === 'CACHE_ENTRY_TOO_LARGE') {
      logger.warn(`Could not ${verb} ${cache.description}: ${messageOf(error)}`);
    } else if (this.#usable.delete(cache)) {
      logger.warn(`Could not ${verb} ${cache.description}, so this run goes on without it: ${messageOf(error)}`);
    }
  }
}

function limitOf(cache: BuildCache): number {
  return cache.maxEntryBytes ?? DEFAULT_MAX_ENTRY_BYTES;
}

/** An entry passes through a file, so that it can be checked, sent again, and be larger than memory. */
async function withSpool<T>({ fs, stateDir }: Workspace, use: (spool: string) => Promise<T>): Promise<T> {
  const spool = temporarySibling(join(stateDir, 'spool', 'entry'));
  try {
    return await use(spool);
  } finally {
    await fs.remove(spool).catch(() => undefined);
  }
}

async function* limited(bytes: AsyncIterable<Uint8Array>, limit: number): AsyncGenerator<Uint8Array> {
  let length = 0;
  for await (const chunk of bytes) {
    if ((length += chunk.length) > limit) throw entryTooLarge(`maxEntryBytes is ${limit}`);
    yield chunk;
  }
}

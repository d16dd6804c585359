// What a run asks of a build cache.
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';

/** The packed outputs of one task. */
export interface BuildCacheEntry {
  /** The length in bytes. */
  readonly size: number;
  /** Reads the bytes from their start. It may be called more than once. */
  read(): AsyncIterable<Uint8Array>;
}

/**
 * Keeps the outputs of tasks, as opaque bytes under keys of 64 hex digits. What it returns is checked before it is
 * used. If a method rejects, the run warns, and goes on without this cache.
 */
export interface BuildCache {
  /** Names the cache in messages. */
  readonly description: string;
  /** Whether outputs are stored in it; true if missing. */
  readonly push?: boolean;
  /** The most that one entry may hold once it is unpacked; 2 GiB if missing. */
  readonly maxEntryBytes?: number;
  /** Awaits `receive` with the bytes of an entry, if there is one. To retry after a broken transfer, call it again. */
  load(key: string, receive: (bytes: AsyncIterable<Uint8Array>) => Promise<void>, context: FileContext): Promise<void>;
  /** Keeps an entry, in place of any other with its key. */
  store(key: string, entry: BuildCacheEntry, context: FileContext): Promise<void>;
}

/** The member under which a cache on the disk gives its folder. */
export const FOLDER = Symbol('slipway.cacheFolder');

export const DEFAULT_MAX_ENTRY_BYTES = 2 * 1024 ** 3;

/** Unlike other errors, this one leaves the cache in use. */
export function entryTooLarge(why: string): SlipwayError {
  return new SlipwayError('CACHE_ENTRY_TOO_LARGE', `the entry is too large: ${why}`);
}

// What the resolver and the publisher need from a repository, wherever it is.
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';

/** A file of a repository that is on this machine, and has passed its checksum. */
export interface LocalFile {
  readonly path: string;
  sha256(): Promise<string>;
}

export interface FetchOptions {
  /** Whether the repository may replace the file, as it does with metadata and snapshots. */
  readonly changing?: boolean;
  /** Asks again, whatever the cache remembers of a changing or missing file. */
  readonly refresh?: boolean;
  /** Skips the checksum, for a file that is about to be replaced. It must not stay in the cache. */
  readonly unchecked?: boolean;
  /** Asks no server. */
  readonly isCachedOnly?: boolean;
  readonly maxBytes?: number;
}

/** Paths are relative to the repository, with `/` between their parts. */
export interface Repository {
  /** The URL or folder, which holds no secret. */
  readonly location: string;
  /** The names that a repository gives its metadata. */
  readonly metadataFiles: readonly string[];
  /** `undefined` if the repository has no such file. */
  fetch(context: FileContext, path: string, options?: FetchOptions): Promise<LocalFile | undefined>;
  /** The folders within one, if the repository can list them. */
  subfolders(context: FileContext, path: string): Promise<string[]>;
  put(context: FileContext, path: string, content: Uint8Array): Promise<void>;
  /** Drops a file from the cache. */
  forget(context: FileContext, path: string): Promise<void>;
}

interface ParseOptions<T> extends FetchOptions {
  /** `source` names the file in messages. */
  readonly parse: (bytes: Uint8Array, source: string) => Promise<T>;
}

/** The most that a POM or a metadata file may hold. The largest real ones have about a fifth of it. */
const MAX_METADATA_BYTES = 8 * 1024 * 1024;

export function checkSize(source: string, size: number, maxBytes = Infinity): void {
  if (size <= maxBytes) return;
  throw new SlipwayError('INVALID_METADATA', `${source} is too large: the limit for such a file is ${maxBytes} bytes.`);
}

/** Fetches and parses a file of metadata. One that cannot be parsed, such as a proxy's error page, leaves the cache. */
export async function fetchParsed<T>(
  context: FileContext,
  repository: Repository,
  path: string,
  { parse, ...options }: ParseOptions<T>,
): Promise<T | undefined> {
  const file = await repository.fetch(context, path, { ...options, maxBytes: MAX_METADATA_BYTES });
  try {
    if (!file) return undefined;
    const bytes = await context.fs.readFile(file.path);
    return await parse(bytes, `${repository.location}/${path}`);
  } catch (error) {
    await repository.forget(context, path);
    throw error;
  } finally {
    if (options.unchecked) await repository.forget(context, path);
  }
}

// A repository on a server. Its files are used from the download cache.
import { posix } from 'node:path';
import { createHasher } from '../../bytes/digest.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { temporarySibling } from '../../files/atomic-write.js';
import type { FileContext } from '../../files/file-context.js';
import type { Endpoint } from '../../http/endpoint.js';
import { RequestError } from '../../http/request.js';
import { HttpTransport } from '../../http/transport.js';
import { METADATA_FILE } from '../coordinates.js';
import { CHECKSUM_ALGORITHMS, findChecksum, verifyChecksum } from './checksums.js';
import { DownloadCache, type CacheEntry } from './download-cache.js';
import { checkSize, type FetchOptions, type LocalFile, type Repository } from './repository.js';

export interface CachePolicy {
  readonly cacheDir: string;
  readonly offline: boolean;
  /** How long to trust a changing file, or that it is missing. */
  readonly refreshAfterMs: number;
}

/** Hex digests by algorithm. */
type Digests = ReadonlyMap<string, string>;

const MAX_CHECKSUM_BYTES = 64 * 1024;

export class RemoteRepository implements Repository {
  readonly location: string;
  readonly metadataFiles = [METADATA_FILE];
  readonly #transport: HttpTransport;
  readonly #cache: DownloadCache;
  readonly #policy: CachePolicy;
  #hasWarnedOfChecksums = false;
  #isDown = false;

  constructor(endpoint: Endpoint, policy: CachePolicy) {
    this.location = endpoint.url;
    this.#transport = new HttpTransport(endpoint);
    this.#cache = new DownloadCache(policy.cacheDir, endpoint.url);
    this.#policy = policy;
  }

  async fetch(context: FileContext, path: string, options: FetchOptions = {}): Promise<LocalFile | undefined> {
    let entry = await this.#cache.lookUp(context, path);
    const isFresh = entry !== undefined && this.#isFresh(context, entry, options);
    const mayAsk = !this.#policy.offline && !options.isCachedOnly;
    if (!isFresh && mayAsk) entry = await this.#renew(context, path, options, entry);
    const sha256 = entry?.sha256;
    return sha256 === undefined ? undefined : { path: this.#cache.fileOf(path), sha256: async () => sha256 };
  }

  /** A server cannot be listed. */
  async subfolders(): Promise<string[]> {
    return [];
  }

  async put(context: FileContext, path: string, content: Uint8Array): Promise<void> {
    if (this.#policy.offline) {
      throw new SlipwayError('REQUEST_FAILED', `Cannot upload ${this.#urlOf(path)}: repositories.offline is set.`);
    }
    await this.#transport.put(context, path, content);
    await this.forget(context, path);
  }

  forget(context: FileContext, path: string): Promise<void> {
    return this.#cache.forget(context, path);
  }

  #urlOf(path: string): string {
    return `${this.location}/${path}`;
  }

  /** A miss lasts too, or a release would need every repository before its own. `refresh` asks about it again. */
  #isFresh({ clock }: FileContext, entry: CacheEntry, { changing, refresh }: FetchOptions): boolean {
    if (!changing) return entry.sha256 !== undefined || !refresh;
    const ageMs = Math.abs(clock.now() - entry.askedAt);
    return !refresh && ageMs < this.#policy.refreshAfterMs;
  }

  /** Asks the server. If that is down, an entry that is merely old stands. */
  async #renew(context: FileContext, path: string, options: FetchOptions, old?: CacheEntry): Promise<CacheEntry> {
    const fallback = options.refresh ? undefined : old;
    if (fallback && this.#isDown) return fallback;
    try {
      const entry = { askedAt: context.clock.now(), sha256: await this.#download(context, path, options) };
      await this.#cache.record(context, path, entry);
      return entry;
    } catch (error) {
      if (!fallback || !(error instanceof RequestError)) throw error;
      const warning = `${this.location} cannot be asked for newer versions, so those in the cache are used.`;
      if (!this.#isDown) context.logger.warn(`${warning} ${error.message}`);
      this.#isDown = true;
      return fallback;
    }
  }

  /** Puts a file in the cache and gives its SHA-256; `undefined` if the server has none. */
  async #download(context: FileContext, path: string, options: FetchOptions): Promise<string | undefined> {
    const file = this.#cache.fileOf(path);
    const unverified = temporarySibling(file);
    try {
      const digests = await this.#saveAs(context, path, unverified, options);
      if (!digests) return undefined;
      if (!options.unchecked) await this.#verify(context, path, digests);
      await context.fs.rename(unverified, file);
      context.logger.info(`Downloaded ${this.#urlOf(path)}`);
      return digests.get('sha256');
    } finally {
      await context.fs.remove(unverified);
    }
  }

  /** Hashes with every algorithm on the way, since it is not yet known which checksum the server has. */
  #saveAs(context: FileContext, path: string, file: string, { maxBytes }: FetchOptions): Promise<Digests | undefined> {
    const url = this.#urlOf(path);
    return this.#transport.get(context, path, async (body, total) => {
      checkSize(url, total ?? 0, maxBytes);
      const hashers = CHECKSUM_ALGORITHMS.map((algorithm) => ({ algorithm, hasher: createHasher(algorithm) }));
      const content = observed(body, (chunk, done) => {
        checkSize(url, done, maxBytes);
        for (const { hasher } of hashers) hasher.update(chunk);
        context.progress(`Downloading ${posix.basename(path)}`, { done, total });
      });
      await context.fs.writeFile(file, content);
      return new Map(hashers.map(({ algorithm, hasher }) => [algorithm, hasher.digest('hex')]));
    });
  }

  async #verify(context: FileContext, path: string, digests: Digests): Promise<void> {
    const checksum = await findChecksum((extension) => this.#readChecksumFile(context, `${path}.${extension}`));
    if (checksum) {
      verifyChecksum(this.#urlOf(path), checksum, digests.get(checksum.algorithm)!);
    } else if (!this.#hasWarnedOfChecksums) {
      this.#hasWarnedOfChecksums = true;
      context.logger.warn(
        `${this.location} has no checksum for ${path}, and maybe for other files. ` +
          'They are used unchecked; a lock file would pin them.',
      );
    }
  }

  #readChecksumFile(context: FileContext, path: string): Promise<Uint8Array | undefined> {
    return this.#transport.get(context, path, async (body) => {
      const limited = observed(body, (_chunk, done) => checkSize(this.#urlOf(path), done, MAX_CHECKSUM_BYTES));
      const chunks: Uint8Array[] = [];
      for await (const chunk of limited) chunks.push(chunk);
      return Buffer.concat(chunks);
    });
  }
}

/** Passes a body on, and shows `onChunk` each chunk with the number of bytes so far. */
async function* observed(
  body: AsyncIterable<Uint8Array>,
  onChunk: (chunk: Uint8Array, done: number) => void,
): AsyncGenerator<Uint8Array> {
  let done = 0;
  for await (const chunk of body) {
    done += chunk.length;
    onChunk(chunk, done);
    yield chunk;
  }
}

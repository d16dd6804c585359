import { posix } from 'node:path';
import { temporarySibling } from '../../files/atomic-write.js';
import { createHasher } from '../../bytes/digest.js';
import type { Endpoint } from '../../http/endpoint.js';
import { HttpTransport } from '../../http/transport.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import { CHECKSUM_ALGORITHMS, findChecksum, verifyChecksum, type Checksum } from './checksums.js';
import { METADATA_FILE } from '../coordinates.js';
import { DownloadCache, type CacheEntry } from './download-cache.js';
import { checkSize, type FetchOptions, type LocalFile, type Repository } from './repository.js';

export interface CachePolicy {
  readonly cacheDir: string;
  readonly offline: boolean;
  /** How long to trust a changing file, and that a file is missing. */
  readonly refreshAfterMs: number;
}

const MAX_CHECKSUM_BYTES = 64 * 1024;

/** A repository on a server. Its files are used from the cache. */
export class RemoteRepository implements Repository {
  readonly location: string;
  readonly metadataFiles = [METADATA_FILE];
  readonly #transport: HttpTransport;
  readonly #cache: DownloadCache;
  readonly #policy: CachePolicy;
  #warned = false;

  constructor(endpoint: Endpoint, policy: CachePolicy) {
    this.location = endpoint.url;
    this.#transport = new HttpTransport(endpoint);
    this.#cache = new DownloadCache(policy.cacheDir, endpoint.url);
    this.#policy = policy;
  }

  async fetch(context: FileContext, path: string, options: FetchOptions = {}): Promise<LocalFile | undefined> {
    let entry = await this.#cache.look(context, path);
    if (!this.#policy.offline && !(entry && this.#isFresh(context, entry, options))) {
      entry = { askedAt: context.clock.now(), sha256: await this.#download(context, path, options) };
      await this.#cache.record(context, path, entry);
    }
    const sha256 = entry?.sha256;
    return sha256 === undefined ? undefined : { path: this.#cache.fileOf(path), sha256: async () => sha256 };
  }

  async subfolders(): Promise<string[]> {
    return [];
  }

  async put(context: FileContext, path: string, content: Uint8Array): Promise<void> {
    if (this.#policy.offline) {
      throw new SlipwayError('REQUEST_FAILED', `Cannot upload ${this.location}/${path}: repositories.offline is set.`);
    }
    await this.#transport.put(context, path, content);
    await this.forget(context, path);
  }

  forget(context: FileContext, path: string): Promise<void> {
    return this.#cache.forget(context, path);
  }

  #isFresh({ clock }: FileContext, entry: CacheEntry, { changing, refresh }: FetchOptions): boolean {
    if (entry.sha256 !== undefined && !changing) return true;
    return !refresh && Math.abs(clock.now() - entry.askedAt) < this.#policy.refreshAfterMs;
  }

  /** Puts a file in the cache and gives its SHA-256; `undefined` if the server has none. */
  async #download(
    context: FileContext,
    path: string,
    { maxBytes, unchecked }: FetchOptions,
  ): Promise<string | undefined> {
    const url = `${this.location}/${path}`;
    const file = this.#cache.fileOf(path);
    const unverified = temporarySibling(file);
    try {
      const digests = await this.#transport.get(context, path, async (body, total) => {
        checkSize(url, total ?? 0, maxBytes);
        const hashers = CHECKSUM_ALGORITHMS.map((algorithm) => [algorithm, createHasher(algorithm)] as const);
        await context.fs.writeFile(
          unverified,
          measured(body, (chunk, done) => {
            checkSize(url, done, maxBytes);
            for (const [, hasher] of hashers) hasher.update(chunk);
            context.progress(`Downloading ${posix.basename(path)}`, { done, total });
          }),
        );
        return new Map<string, string>(hashers.map(([algorithm, hasher]) => [algorithm, hasher.digest('hex')]));
      });
      if (!digests) return undefined;
      const checksum = !unchecked && (await this.#checksumOf(context, path));
      if (checksum) verifyChecksum(url, checksum, digests.get(checksum.algorithm)!);
      await context.fs.rename(unverified, file);
      context.logger.info(`Downloaded ${url}`);
      return digests.get('sha256');
    } finally {
      await context.fs.remove(unverified);
    }
  }

  async #checksumOf(context: FileContext, path: string): Promise<Checksum | undefined> {
    const checksum = await findChecksum((extension) =>
      this.#transport.get(context, `${path}.${extension}`, async (body) => {
        const chunks: Uint8Array[] = [];
        for await (const chunk of measured(body, (_, done) =>
          checkSize(`${this.location}/${path}.${extension}`, done, MAX_CHECKSUM_BYTES),
        )) {
          chunks.push(chunk);
        }
        return Buffer.concat(chunks);
      }),
    );
    if (!checksum && !this.#warned) {
      context.logger.warn(
        `${this.location} has no checksum for ${path}, and maybe for other files. They are used unchecked; a lock file would pin them.`,
      );
    }
    this.#warned ||= !checksum;
    return checksum;
  }
}

async function* measured(
  body: AsyncIterable<Uint8Array>,
  onChunk: (chunk: Uint8Array, done: number) => void,
): AsyncGenerator<Uint8Array> {
  let done = 0;
  for await (const chunk of body) {
    onChunk(chunk, (done += chunk.length));
    yield chunk;
  }
}

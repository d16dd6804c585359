// Content that is hashed as it passes, so that nobody need read it again for its digest.
import { bytesOf } from './content.js';
import { createHasher, digestOf } from './digest.js';
import { borrowed, LEND, untilAborted } from './lent-chunks.js';
import { readWhole, SMALL, WHOLE } from './whole.js';

type Chunks = AsyncIterable<Uint8Array>;

interface HashOptions {
  /** How many bytes are expected. Content of another length gets no digest. */
  readonly size: number;
  /** What the content is believed to be. */
  readonly digest?: string;
  readonly onDigest?: (digest: string) => unknown;
}

export class HashedStream implements Chunks {
  /** The SHA-256 in hex: the one believed, until the content has been hashed to its end. */
  digest: string | undefined;
  readonly #open: () => Chunks;
  readonly #options: HashOptions;
  #isHashing: boolean;
  #signal: AbortSignal | undefined;

  /** A stream that is sure to be hashed, and only once, although it may be one of these already. */
  static of(stream: Chunks, size: number): HashedStream {
    const hashed = stream instanceof HashedStream ? stream : new HashedStream(() => stream, { size });
    hashed.#isHashing = true;
    return hashed;
  }

  /** Like `untilAborted`, but what is known of the content stays known. */
  static stoppable(stream: Chunks, size: number, signal: AbortSignal): HashedStream {
    const hashed = stream instanceof HashedStream ? stream : new HashedStream(() => stream, { size });
    hashed.#signal = signal;
    return hashed;
  }

  /** It calls `open` for each reading, and hashes only if there is an `onDigest`. */
  constructor(open: () => Chunks, options: HashOptions) {
    this.digest = options.digest;
    this.#open = open;
    this.#options = options;
    this.#isHashing = options.onDigest !== undefined;
  }

  [Symbol.asyncIterator](): AsyncIterator<Uint8Array> {
    return this.#read(false)[Symbol.asyncIterator]();
  }

  [LEND](): Chunks {
    return this.#read(true);
  }

  async [WHOLE](size: number): Promise<Uint8Array> {
    this.#signal?.throwIfAborted();
    const bytes = await readWhole(this.#open(), size);
    if (this.#isHashing) this.#conclude(bytes.length === this.#options.size ? digestOf(bytes) : undefined);
    return bytes;
  }

  /** The digest, for which the content is read if need be. */
  async findDigest(): Promise<string | undefined> {
    if (this.digest !== undefined) return this.digest;
    this.#isHashing = true;
    if (this.#options.size <= SMALL) {
      await this[WHOLE](this.#options.size);
    } else {
      const chunks = this.#read(true)[Symbol.asyncIterator]();
      while (!(await chunks.next()).done);
    }
    return this.digest;
  }

  #read(mayLend: boolean): Chunks {
    const chunks = borrowed(this.#signal ? untilAborted(this.#open(), this.#signal) : this.#open(), mayLend);
    return this.#isHashing ? this.#hash(chunks) : chunks;
  }

  async *#hash(chunks: Chunks): AsyncGenerator<Uint8Array> {
    const hasher = createHasher();
    let length = 0;
    this.digest = undefined;
    for await (const given of chunks) {
      const chunk = bytesOf("Each chunk that an entry's read() gives", given);
      hasher.update(chunk);
      length += chunk.length;
      yield chunk;
    }
    this.#conclude(length === this.#options.size ? hasher.digest('hex') : undefined);
  }

  #conclude(digest: string | undefined): void {
    this.digest = digest;
    if (digest !== undefined) this.#options.onDigest?.(digest);
  }
}

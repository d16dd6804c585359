// Takes the compressed bytes of unchanged entries from an earlier zip file.
import { ByteReader } from '../bytes/byte-reader.js';
import { createHasher, digestOf } from '../bytes/digest.js';
import { borrowed, observed } from '../bytes/lent-chunks.js';
import { deflate, INLINE } from './deflate.js';
import { StaleZipError, type EarlierZip, type PackedEntry } from './zip-update.js';

/** Changes whenever this library would pack some content in another way. */
const PACKING_VERSION = 1;

/** Names all that compressed bytes depend on. Two builds of one zlib version may differ, so it is also tried out. */
export async function encoderOf(level: number): Promise<string> {
  const sample = Buffer.from(Array.from({ length: 8000 }, (_, index) => (index * index) % 9973).join(' '));
  const results = [
    deflate(sample.subarray(0, INLINE), level, { last: true }),
    await deflate(sample, level, { last: true }),
  ];
  const probe = digestOf(Buffer.concat(results as Uint8Array[]));
  return `${PACKING_VERSION} ${level} ${process.version} ${process.versions.zlib} ${process.arch} ${probe}`;
}

/** The earlier file is read once from start to end, so its entries can be had in their own order only. */
export class ZipReuse {
  readonly #earlier: EarlierZip;
  readonly #mayLend: boolean;
  readonly #byPath: ReadonlyMap<string, PackedEntry>;
  readonly #hasher = createHasher();
  #reader: ByteReader | undefined;
  #reservedUpTo = 0;
  #position = 0;

  constructor(earlier: EarlierZip, mayLend: boolean) {
    this.#earlier = earlier;
    this.#mayLend = mayLend;
    this.#byPath = new Map(earlier.layout.entries.map((entry) => [entry.path, entry]));
  }

  /** The earlier entry of a path, if it has that size and can still be reached. */
  candidateFor(path: string, size: number): PackedEntry | undefined {
    const packed = this.#byPath.get(path);
    return packed?.uncompressedSize === size && packed.offset >= this.#reservedUpTo ? packed : undefined;
  }

  reserve(packed: PackedEntry): void {
    this.#reservedUpTo = packed.offset + packed.compressedSize;
  }

  async *bytesOf({ offset, compressedSize }: PackedEntry): AsyncGenerator<Uint8Array> {
    this.#reader ??= this.#open();
    await this.#reader.skip(offset - this.#position);
    yield* this.#reader.take(compressedSize);
    this.#position = offset + compressedSize;
  }

  /** Throws unless the file from which bytes were taken is the one that the layout describes. */
  async verify(): Promise<void> {
    if (!this.#reader) return;
    await this.#reader.skip(Infinity);
    if (this.#hasher.digest('hex') !== this.#earlier.digest) throw new StaleZipError('Its content has changed.');
  }

  async close(): Promise<void> {
    await this.#reader?.close();
  }

  #open(): ByteReader {
    const hashed = observed(this.#earlier.read(), (chunk) => this.#hasher.update(chunk));
    return new ByteReader(staleOnFailure(borrowed(hashed, this.#mayLend)));
  }
}

async function* staleOnFailure(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  try {
    yield* chunks;
  } catch (cause) {
    throw new StaleZipError('It cannot be read.', { cause });
  }
}

// Cuts content into blocks, and deflates several at once on Node's thread pool.
const zlib = process.getBuiltinModule('node:zlib');

/** Compressed bytes depend on it, so it never varies with the machine. */
export const BLOCK = 1024 * 1024;

/** How far back a deflate match can reach. */
const HISTORY = 32 * 1024;

/** Up to here, handing work to another thread costs more than doing it. */
export const INLINE = 32 * 1024;

/** Each job in flight holds a deflater of some 300 kB besides its bytes, so both are bounded. */
const WINDOW = { jobs: 32, bytes: 8 * BLOCK };

/** Work that has begun on `bytes` of input. */
export interface Job<T> {
  readonly bytes: number;
  readonly result: T | Promise<T>;
}

/** One block of a stream, and the deflating of it. */
interface DeflatedBlock extends Job<Uint8Array> {
  /** The CRC-32 and the length of the stream up to the block's end. */
  readonly crc: number;
  readonly size: number;
}

/**
 * Deflates a stream in blocks of {@link BLOCK}, however it was chunked, and is done with each chunk before it asks for
 * the next. The block that reaches `totalSize` ends the deflated stream.
 */
export async function* deflateInBlocks(
  chunks: AsyncIterable<Uint8Array>,
  level: number,
  totalSize = Infinity,
): AsyncGenerator<DeflatedBlock> {
  const stream = new BlockStream(level, totalSize);
  for await (const chunk of chunks) {
    let taken = 0;
    while (taken < chunk.length) {
      taken += stream.fill(taken === 0 ? chunk : chunk.subarray(taken));
      if (stream.filled === BLOCK) yield stream.deflateBlock();
    }
  }
  if (stream.filled > 0) yield stream.deflateBlock();
}

/** The block that is being filled, and what it must know of those before it. */
class BlockStream {
  /** How many bytes the block holds so far. */
  filled = 0;
  #block: Uint8Array | undefined;
  /** Fresh memory costs more than filling it, so a block is used again once it has been deflated. */
  readonly #spare: Uint8Array[] = [];
  #history: Uint8Array | undefined;
  #crc = 0;
  #size = 0;

  constructor(
    private readonly level: number,
    private readonly totalSize: number,
  ) {}

  /** Copies as much as fits into the block, and gives how much that was. */
  fill(bytes: Uint8Array): number {
    const length = Math.min(BLOCK - this.filled, bytes.length);
    this.#block ??= this.#spare.pop() ?? Buffer.allocUnsafe(BLOCK);
    this.#block.set(length === bytes.length ? bytes : bytes.subarray(0, length), this.filled);
    this.filled += length;
    return length;
  }

  /** Begins to deflate the block, and makes way for the next. */
  deflateBlock(): DeflatedBlock {
    const block = this.#block!;
    const content = block.subarray(0, this.filled);
    this.#crc = crc32(content, this.#crc);
    this.#size += content.length;

    const deflated = deflate(content, this.level, { history: this.#history, last: this.#size === this.totalSize });
    const result = Promise.resolve(deflated).finally(() => this.#spare.push(block));

    this.#history = Buffer.from(content.subarray(-HISTORY));
    this.#block = undefined;
    this.filled = 0;
    return { bytes: content.length, result, crc: this.#crc, size: this.#size };
  }
}

/** The results of jobs in their order, while later jobs are begun ahead. */
export async function* inOrder<T>(jobs: AsyncIterable<Job<T>>): AsyncGenerator<T> {
  const begun: Job<T>[] = [];
  let bytes = 0;
  for await (const job of jobs) {
    // A failure surfaces at its turn, and must not count as unhandled before then.
    if (job.result instanceof Promise) job.result.catch(() => undefined);
    begun.push(job);
    bytes += job.bytes;
    while (begun.length >= WINDOW.jobs || bytes >= WINDOW.bytes) {
      const first = begun.shift()!;
      bytes -= first.bytes;
      yield first.result;
    }
  }
  for (const { result } of begun) yield result;
}

/**
 * Deflates one block of a stream. Primed with the end of the block before, and ended on a byte boundary,
 * blocks that were deflated apart join into one stream that is hardly larger.
 */
export function deflate(
  block: Uint8Array,
  level: number,
  place: { history?: Uint8Array; last: boolean },
): Uint8Array | Promise<Uint8Array> {
  const flush = place.last ? zlib.constants.Z_FINISH : zlib.constants.Z_SYNC_FLUSH;
  const options = {
    level,
    // More memory is a little quicker on a large block, and takes longer to clear for a small one.
    memLevel: block.length > INLINE ? 9 : 8,
    dictionary: place.history,
    // Flushed at once, and with room for content that does not shrink, one call does it all and nothing is copied.
    flush,
    finishFlush: flush,
    chunkSize: block.length + (block.length >> 9) + 64,
  };
  if (block.length <= INLINE) return zlib.deflateRawSync(block, options);
  return new Promise((resolve, reject) =>
    zlib.deflateRaw(block, options, (error, result) => (error ? reject(error) : resolve(result))),
  );
}

/** Continues a CRC-32. */
export function crc32(bytes: Uint8Array, soFar = 0): number {
  // zlib answers an empty buffer with 0, whatever came before.
  return bytes.length === 0 ? soFar : zlib.crc32(bytes, soFar);
}

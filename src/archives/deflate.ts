// Cuts content into blocks, and deflates several at once on Node's thread pool.
const zlib = process.getBuiltinModule('node:zlib');

/** Compressed bytes depend on it, so it never varies with the machine. */
export const BLOCK = 1024 * 1024;

/** How far back a deflate match can reach. */
const HISTORY = 32 * 1024;

/** Up to here, handing work to another thread costs more than doing it. */
const INLINE = 32 * 1024;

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
 * Deflates a stream in blocks of {@link BLOCK}, however it was chunked, and is done with each chunk before it asks for the next.
 * The block that reaches `totalSize` ends the deflated stream.
 */
export async function* deflateInBlocks(
  chunks: AsyncIterable<Uint8Array>,
  level: number,
  totalSize = Infinity,
): AsyncGenerator<DeflatedBlock> {
  // Fresh memory costs more than filling it, so a block is used again once it has been deflated.
  const spare: Uint8Array[] = [];
  let block: Uint8Array | undefined;
  let history: Uint8Array | undefined;
  let [filled, crc, size] = [0, 0, 0];

  function begin(whole: Uint8Array): DeflatedBlock {
    const content = whole.subarray(0, filled);
    crc = crc32(content, crc);
    size += filled;
    const result = Promise.resolve(deflate(content, level, { history, last: size === totalSize })).finally(() =>
      spare.push(whole),
    );
    history = Buffer.from(content.subarray(-HISTORY));
    [block, filled] = [undefined, 0];
    return { bytes: content.length, result, crc, size };
  }

  for await (const chunk of chunks) {
    for (let taken = 0; taken < chunk.length;) {
      const length = Math.min(BLOCK - filled, chunk.length - taken);
      (block ??= spare.pop() ?? Buffer.allocUnsafe(BLOCK)).set(
        length === chunk.length ? chunk : chunk.subarray(taken, taken + length),
        filled,
      );
      taken += length;
      filled += length;
      if (filled === BLOCK) yield begin(block);
    }
  }
  if (block) yield begin(block);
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

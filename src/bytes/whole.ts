// Most files are small, and stepping through a stream costs more than reading one. So a stream may offer its content
// in one piece. A user's stream makes no such offer, and is read as it is.
import { bytesOf } from './content.js';
import { LendableStream } from './lent-chunks.js';

type Chunks = AsyncIterable<Uint8Array>;
type WholeReader = (size: number) => Promise<Uint8Array>;

export const WHOLE = Symbol('slipway.whole');

/** Up to here, fresh memory for the content costs less than stepping through lent chunks. */
export const SMALL = 64 * 1024;

export class WholeStream extends LendableStream {
  readonly #readWhole: WholeReader;

  constructor(read: (mayLend: boolean) => Chunks, readInOnePiece: WholeReader) {
    super(read);
    this.#readWhole = readInOnePiece;
  }

  [WHOLE](size: number): Promise<Uint8Array> {
    return this.#readWhole(size);
  }
}

/** Reads a stream that should hold `size` bytes. Of a longer one it gives more than that, but maybe not all. */
export function readWhole(stream: Chunks & { [WHOLE]?: WholeReader }, size: number): Promise<Uint8Array> {
  return stream[WHOLE]?.(size) ?? joinChunks(stream, size);
}

async function joinChunks(stream: Chunks, size: number): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const given of stream) {
    const chunk = bytesOf("Each chunk that an entry's read() gives", given);
    chunks.push(chunk);
    length += chunk.length;
    if (length > size) break;
  }
  return chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks);
}

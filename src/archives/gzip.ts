// gzip on every core. The result is one ordinary member, with no name, time or operating system in it.
import { deflate, deflateInBlocks, inOrder, type Job } from './deflate.js';

const HEADER = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];
const LEVEL = 6;

/** It is done with each chunk before it asks for the next. */
export async function* gzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let crc = 0;
  let size = 0;

  async function* jobs(): AsyncGenerator<Job<Uint8Array>> {
    for await (const block of deflateInBlocks(chunks, LEVEL)) {
      crc = block.crc;
      size = block.size;
      yield block;
    }
    yield { bytes: 0, result: deflate(new Uint8Array(), LEVEL, { last: true }) };
  }

  yield Uint8Array.from(HEADER);
  yield* inOrder(jobs());
  yield trailerOf(crc, size);
}

function trailerOf(crc: number, size: number): Uint8Array {
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(crc, 0);
  trailer.writeUInt32LE(size % 2 ** 32, 4);
  return trailer;
}

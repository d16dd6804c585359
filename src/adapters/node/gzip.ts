// gzip on every core. The result is one ordinary member, with no name, time or operating system in it.
import { crc32, deflate, inBlocks, inOrder, type Job } from './archives-blocks.js';

const HEADER = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];
const LEVEL = 6;

export async function* gzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let crc = 0;
  let size = 0;

  async function* jobs(): AsyncGenerator<Job<Uint8Array>> {
    let previous: Uint8Array | undefined;
    for await (const block of inBlocks(chunks)) {
      crc = crc32(block, crc);
      size += block.length;
      yield { bytes: block.length, result: deflate(block, LEVEL, { previous, last: false }) };
      previous = block;
    }
    yield { bytes: 0, result: deflate(new Uint8Array(), LEVEL, { last: true }) };
  }

  yield Uint8Array.from(HEADER);
  yield* inOrder(jobs());
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(crc, 0);
  trailer.writeUInt32LE(size % 2 ** 32, 4);
  yield trailer;
}

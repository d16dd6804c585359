// gzip over streams of chunks. node:zlib takes milliseconds to load, so it is loaded on first use.
import type { Transform } from 'node:stream';

const chunkSize = 256 * 1024;

export function gzip(source: AsyncIterable<Uint8Array>, level: number): AsyncIterable<Uint8Array> {
  return through(source, () => process.getBuiltinModule('node:zlib').createGzip({ level, chunkSize }));
}

/** Expands only as much as is read, so a reader can stop at its limit. */
export function gunzip(source: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  return through(source, () => process.getBuiltinModule('node:zlib').createGunzip({ chunkSize }));
}

async function* through(source: AsyncIterable<Uint8Array>, create: () => Transform): AsyncGenerator<Uint8Array> {
  const { pipeline } = process.getBuiltinModule('node:stream/promises');
  const stream = create();
  // A failure of either side destroys the stream, which the loop below reports.
  const fed = pipeline(source, stream).catch(() => undefined);
  try {
    yield* stream as AsyncIterable<Uint8Array>;
  } finally {
    stream.destroy();
    await fed;
  }
}

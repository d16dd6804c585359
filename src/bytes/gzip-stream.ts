// Compression is no effect, but node:zlib should load on first use, which only this layer may arrange.
import type { Transform } from 'node:stream';

export function gzip(source: AsyncIterable<Uint8Array>, level: number): AsyncIterable<Uint8Array> {
  return through(source, () => process.getBuiltinModule('node:zlib').createGzip({ level, chunkSize: 256 * 1024 }));
}

/** Expands only as much as is read, so a reader can stop at its limit. */
export function gunzip(source: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  return through(source, () => process.getBuiltinModule('node:zlib').createGunzip({ chunkSize: 256 * 1024 }));
}

async function* through(source: AsyncIterable<Uint8Array>, create: () => Transform): AsyncGenerator<Uint8Array> {
  const stream = create();
  // A failure of either side destroys the stream, which the loop below reports.
  const fed = process
    .getBuiltinModule('node:stream/promises')
    .pipeline(source, stream)
    .catch(() => undefined);
  try {
    yield* stream as AsyncIterable<Uint8Array>;
  } finally {
    stream.destroy();
    await fed;
  }
}

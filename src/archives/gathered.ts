const WORTH_A_WRITE = 64 * 1024;

/**
 * The same bytes with small chunks joined, so that a sink makes few writes.
 * Large ones pass uncopied, and no chunk is held after its step.
 */
export async function* gathered(chunks: AsyncIterable<Uint8Array>, mayLend = false): AsyncGenerator<Uint8Array> {
  let joined: Buffer | undefined;
  let length = 0;

  function flush(): Uint8Array {
    const full = joined!.subarray(0, length);
    if (!mayLend) joined = undefined;
    length = 0;
    return full;
  }

  for await (const chunk of chunks) {
    if (chunk.length >= WORTH_A_WRITE) {
      if (length > 0) yield flush();
      yield chunk;
      continue;
    }
    if (length + chunk.length > WORTH_A_WRITE) yield flush();
    joined ??= Buffer.allocUnsafe(WORTH_A_WRITE);
    joined.set(chunk, length);
    length += chunk.length;
  }
  if (length > 0) yield flush();
}

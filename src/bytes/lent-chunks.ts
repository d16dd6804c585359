// Fresh memory costs more than reading into it. So a stream may lend its chunks, each until the next step, to a reader
// that asks for that. A user's adapter on either side knows nothing of this, and so gets chunks that it can keep.

type Chunks = AsyncIterable<Uint8Array>;

export const LEND = Symbol('slipway.lend');

/** A stream that is read through `read`, which is told whether it may overwrite a chunk at the next step. */
export class LendableStream implements Chunks {
  /** The only member that a spread copies, so that a stream made from this one is never bypassed. */
  declare readonly [Symbol.asyncIterator]: () => AsyncIterator<Uint8Array>;
  readonly #read: (mayLend: boolean) => Chunks;

  constructor(read: (mayLend: boolean) => Chunks) {
    this.#read = read;
    this[Symbol.asyncIterator] = () => read(false)[Symbol.asyncIterator]();
  }

  [LEND](): Chunks {
    return this.#read(true);
  }
}

export function lendable(read: (mayLend: boolean) => Chunks): Chunks {
  return new LendableStream(read);
}

/** For a reader that is done with each chunk before it asks for the next. */
export function borrowed(stream: Chunks & { [LEND]?: () => Chunks }, mayBorrow = true): Chunks {
  return mayBorrow ? (stream[LEND]?.() ?? stream) : stream;
}

/** The same stream, with `look` called for each chunk on its way. */
export function observed(stream: Chunks, look: (chunk: Uint8Array) => unknown): Chunks {
  return lendable(async function* (mayLend) {
    for await (const chunk of borrowed(stream, mayLend)) {
      look(chunk);
      yield chunk;
    }
  });
}

export function untilAborted(stream: Chunks, signal: AbortSignal): Chunks {
  return observed(stream, () => signal.throwIfAborted());
}

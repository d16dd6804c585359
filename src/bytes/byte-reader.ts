const LINE_FEED = 0x0a;

/** Reads lines and runs of bytes from a stream. */
export class ByteReader {
  readonly #chunks: AsyncIterator<Uint8Array>;
  #rest: Uint8Array = new Uint8Array();

  constructor(source: AsyncIterable<Uint8Array>) {
    this.#chunks = source[Symbol.asyncIterator]();
  }

  async isAtEnd(): Promise<boolean> {
    while (this.#rest.length === 0) {
      const next = await this.#chunks.next();
      if (next.done) return true;
      this.#rest = next.value;
    }
    return false;
  }

  /** The text up to the next line feed; `undefined` if none comes within about `limit` bytes. */
  async line(limit: number): Promise<string | undefined> {
    const parts: Uint8Array[] = [];
    let length = 0;
    while (length <= limit && !(await this.isAtEnd())) {
      const end = this.#rest.indexOf(LINE_FEED);
      const part = this.#cut(end < 0 ? Infinity : end + 1);
      parts.push(part);
      length += part.length;
      if (end >= 0) return Buffer.concat(parts).toString().slice(0, -1);
    }
    return undefined;
  }

  /** The next `length` bytes, or fewer if the stream ends. */
  async *take(length: number): AsyncGenerator<Uint8Array> {
    let left = length;
    while (left > 0 && !(await this.isAtEnd())) {
      const chunk = this.#cut(left);
      left -= chunk.length;
      yield chunk;
    }
  }

  async skip(length: number): Promise<void> {
    let left = length;
    while (left > 0 && !(await this.isAtEnd())) left -= this.#cut(left).length;
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }

  #cut(length: number): Uint8Array {
    const head = this.#rest.subarray(0, length);
    this.#rest = this.#rest.subarray(head.length);
    return head;
  }
}

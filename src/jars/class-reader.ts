/** Reads the big-endian numbers and the lists of a class file, from front to back. */
export class ClassReader {
  readonly #bytes: Buffer;
  #position = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  uint8(): number {
    return this.#unsigned(1);
  }

  uint16(): number {
    return this.#unsigned(2);
  }

  uint32(): number {
    return this.#unsigned(4);
  }

  take(length: number): Buffer {
    const taken = this.#bytes.subarray(this.#position, this.#position + length);
    this.skip(length);
    return taken;
  }

  skip(length: number): void {
    this.#position += length;
  }

  /** Reads a count of two bytes, and then that many items. */
  list<T>(readItem: () => T): T[] {
    return Array.from({ length: this.uint16() }, readItem);
  }

  #unsigned(length: number): number {
    const value = this.#bytes.readUIntBE(this.#position, length);
    this.skip(length);
    return value;
  }
}

// The names and values at the start of a class file, to which the rest refers by index.
import type { ClassReader } from './class-reader.js';

const TAG = {
  text: 1,
  long: 5,
  double: 6,
  class: 7,
  string: 8,
  methodHandle: 15,
  methodType: 16,
  module: 19,
  package: 20,
};

/** The bytes that follow the tag of a constant other than a text, where they are not four. */
const SIZES = new Map([
  [TAG.long, 8],
  [TAG.double, 8],
  [TAG.class, 2],
  [TAG.string, 2],
  [TAG.methodHandle, 3],
  [TAG.methodType, 2],
  [TAG.module, 2],
  [TAG.package, 2],
]);

interface Constant {
  readonly tag: number;
  readonly bytes: Buffer;
}

export class ConstantPool {
  readonly #constants = new Map<number, Constant>();

  /** `reader` stands behind the version of the file. */
  constructor(reader: ClassReader) {
    const end = reader.uint16();
    for (let index = 1; index < end; index++) {
      const tag = reader.uint8();
      const size = tag === TAG.text ? reader.uint16() : (SIZES.get(tag) ?? 4);
      this.#constants.set(index, { tag, bytes: reader.take(size) });

      const takesTwoIndexes = tag === TAG.long || tag === TAG.double;
      if (takesTwoIndexes) index++;
    }
  }

  /** A text, or the name of a class or a module. It is empty for the index 0, which stands for none. */
  text(index: number): string {
    return this.#resolve(index)?.bytes.toString('utf8') ?? '';
  }

  /** A text that tells any two constants apart, wherever they stand in their pools. */
  identity(index: number): string {
    const constant = this.#resolve(index);
    return constant ? `${constant.tag} ${constant.bytes.toString('latin1')}` : '';
  }

  get moduleNames(): string[] {
    const modules = [...this.#constants].filter(([, { tag }]) => tag === TAG.module);
    return modules.map(([index]) => this.text(index));
  }

  #resolve(index: number): Constant | undefined {
    const constant = this.#constants.get(index);
    const refersToText = constant && [TAG.class, TAG.string, TAG.module].includes(constant.tag);
    return refersToText ? this.#constants.get(constant.bytes.readUInt16BE()) : constant;
  }
}

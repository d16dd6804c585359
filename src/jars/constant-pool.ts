// The names at the start of a class file, to which the rest refers by index.
import type { ClassReader } from './class-reader.js';

/** The constants that matter here, by their index in the pool. */
export interface ConstantPool {
  readonly texts: ReadonlyMap<number, string>;
  /** For each class, the index of its name among the texts. */
  readonly classes: ReadonlyMap<number, number>;
  /** The same for each module. */
  readonly modules: ReadonlyMap<number, number>;
}

/** The tags of the constants that are not four bytes long. */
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

/** The bytes that follow the tag of a constant that is skipped, where they are not four. */
const CONSTANT_SIZES = new Map([
  [TAG.long, 8],
  [TAG.double, 8],
  [TAG.string, 2],
  [TAG.methodHandle, 3],
  [TAG.methodType, 2],
  [TAG.package, 2],
]);

/** Reads from the start of the file. */
export function readConstantPool(reader: ClassReader): ConstantPool {
  reader.skip(8); // the magic number and the version
  const texts = new Map<number, string>();
  const classes = new Map<number, number>();
  const modules = new Map<number, number>();
  const end = reader.uint16();
  for (let index = 1; index < end; index++) {
    const tag = reader.uint8();
    if (tag === TAG.text) texts.set(index, reader.take(reader.uint16()).toString('utf8'));
    else if (tag === TAG.class) classes.set(index, reader.uint16());
    else if (tag === TAG.module) modules.set(index, reader.uint16());
    else reader.skip(CONSTANT_SIZES.get(tag) ?? 4);

    const takesTwoIndexes = tag === TAG.long || tag === TAG.double;
    if (takesTwoIndexes) index++;
  }
  return { texts, classes, modules };
}

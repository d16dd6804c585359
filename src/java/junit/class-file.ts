// The little of a class file that tells whether it is a test.
import { ByteReader } from './byte-reader.js';

export interface ClassFile {
  /** As a path without its extension, such as `com/example/Outer$Inner`. */
  readonly superclass: string | undefined;
  readonly isAbstract: boolean;
  /** The types of the annotations on the class and its members, such as `Lorg/junit/Test;`. */
  readonly annotations: ReadonlySet<string>;
  /** Every name in the class. */
  readonly texts: ReadonlySet<string>;
}

/** The constants that matter here, by their index in the pool. */
interface ConstantPool {
  readonly texts: ReadonlyMap<number, string>;
  /** For each class, the index of its name among the texts. */
  readonly classes: ReadonlyMap<number, number>;
}

const ABSTRACT_FLAG = 0x0400;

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
  [TAG.module, 2],
  [TAG.package, 2],
]);

export function readClassFile(bytes: Uint8Array): ClassFile {
  const reader = new ByteReader(bytes);
  reader.skip(8); // the magic number and the version
  const { texts, classes } = readConstantPool(reader);

  const flags = reader.uint16();
  reader.skip(2); // the class itself
  const superclassName = classes.get(reader.uint16());
  reader.skip(2 * reader.uint16()); // its interfaces

  const ofFields = readMemberAnnotations(reader, texts);
  const ofMethods = readMemberAnnotations(reader, texts);
  const ofClass = readAnnotationsInAttributes(reader, texts);
  return {
    superclass: superclassName === undefined ? undefined : texts.get(superclassName),
    isAbstract: (flags & ABSTRACT_FLAG) !== 0,
    annotations: new Set([...ofFields, ...ofMethods, ...ofClass]),
    texts: new Set(texts.values()),
  };
}

function readConstantPool(reader: ByteReader): ConstantPool {
  const texts = new Map<number, string>();
  const classes = new Map<number, number>();
  const end = reader.uint16();
  for (let index = 1; index < end; index++) {
    const tag = reader.uint8();
    if (tag === TAG.text) texts.set(index, reader.take(reader.uint16()).toString('utf8'));
    else if (tag === TAG.class) classes.set(index, reader.uint16());
    else reader.skip(CONSTANT_SIZES.get(tag) ?? 4);

    const takesTwoIndexes = tag === TAG.long || tag === TAG.double;
    if (takesTwoIndexes) index++;
  }
  return { texts, classes };
}

function readMemberAnnotations(reader: ByteReader, texts: ConstantPool['texts']): string[] {
  const ofEachMember = reader.list(() => {
    reader.skip(6); // the flags, the name and the type
    return readAnnotationsInAttributes(reader, texts);
  });
  return ofEachMember.flat();
}

function readAnnotationsInAttributes(reader: ByteReader, texts: ConstantPool['texts']): string[] {
  const inEachAttribute = reader.list(() => {
    const name = texts.get(reader.uint16());
    const content = new ByteReader(reader.take(reader.uint32()));
    return name === 'RuntimeVisibleAnnotations' ? content.list(() => readAnnotation(content)) : [];
  });
  return inEachAttribute.flat().map((type) => texts.get(type) ?? '');
}

/** Gives the index of the annotation's type among the texts. */
function readAnnotation(reader: ByteReader): number {
  const type = reader.uint16();
  reader.list(() => {
    reader.skip(2); // the name of an element
    skipElementValue(reader);
  });
  return type;
}

/** A value is an annotation, an array, an enum's type and constant, or the index of one constant. */
function skipElementValue(reader: ByteReader): void {
  const kind = String.fromCharCode(reader.uint8());
  if (kind === '@') readAnnotation(reader);
  else if (kind === '[') reader.list(() => skipElementValue(reader));
  else reader.skip(kind === 'e' ? 4 : 2);
}

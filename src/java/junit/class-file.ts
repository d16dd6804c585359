// The little of a class file that tells whether it is a test.
import { ClassReader } from '../../jars/class-reader.js';
import { readConstantPool, type ConstantPool } from '../../jars/constant-pool.js';

export interface ClassFile {
  /** As a path without its extension, such as `com/example/Outer$Inner`. */
  readonly superclass: string | undefined;
  readonly isAbstract: boolean;
  /** The types of the annotations on the class and its members, such as `Lorg/junit/Test;`. */
  readonly annotations: ReadonlySet<string>;
  /** Every name in the class. */
  readonly texts: ReadonlySet<string>;
}

const ABSTRACT_FLAG = 0x0400;

export function readClassFile(bytes: Uint8Array): ClassFile {
  const reader = new ClassReader(bytes);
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

function readMemberAnnotations(reader: ClassReader, texts: ConstantPool['texts']): string[] {
  const ofEachMember = reader.list(() => {
    reader.skip(6); // the flags, the name and the type
    return readAnnotationsInAttributes(reader, texts);
  });
  return ofEachMember.flat();
}

function readAnnotationsInAttributes(reader: ClassReader, texts: ConstantPool['texts']): string[] {
  const inEachAttribute = reader.list(() => {
    const name = texts.get(reader.uint16());
    const content = new ClassReader(reader.take(reader.uint32()));
    return name === 'RuntimeVisibleAnnotations' ? content.list(() => readAnnotation(content)) : [];
  });
  return inEachAttribute.flat().map((type) => texts.get(type) ?? '');
}

/** Gives the index of the annotation's type among the texts. */
function readAnnotation(reader: ClassReader): number {
  const type = reader.uint16();
  reader.list(() => {
    reader.skip(2); // the name of an element
    skipElementValue(reader);
  });
  return type;
}

/** A value is an annotation, an array, an enum's type and constant, or the index of one constant. */
function skipElementValue(reader: ClassReader): void {
  const kind = String.fromCharCode(reader.uint8());
  if (kind === '@') readAnnotation(reader);
  else if (kind === '[') reader.list(() => skipElementValue(reader));
  else reader.skip(kind === 'e' ? 4 : 2);
}

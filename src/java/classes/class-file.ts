// The parts of a class file. Attributes stay bytes until somebody asks about them.
import { ClassReader } from '../../jars/class-reader.js';
import { ConstantPool } from '../../jars/constant-pool.js';

/** A class, a field or a method. */
export interface Declaration {
  readonly flags: number;
  /** That of a class is a path without its extension, such as `com/example/Outer$Inner`. */
  readonly name: string;
  readonly attributes: ReadonlyMap<string, Buffer>;
}

export interface Member extends Declaration {
  readonly descriptor: string;
}

export interface ClassFile extends Declaration {
  readonly version: number;
  readonly pool: ConstantPool;
  /** The superclass, and then the interfaces. */
  readonly supertypes: readonly string[];
  readonly fields: readonly Member[];
  readonly methods: readonly Member[];
}

/** A class that lies within another. For an anonymous or local one, `outer` is empty. */
interface NestedClass {
  readonly name: string;
  readonly outer: string;
  readonly flags: number;
}

export const FLAGS = { private: 0x2, static: 0x8, bridge: 0x40, abstract: 0x400, synthetic: 0x1000 };

const MAGIC = 0xcafebabe;

/** It throws for bytes that are no class. */
export function readClassFile(bytes: Uint8Array): ClassFile {
  const reader = new ClassReader(bytes);
  if (reader.uint32() !== MAGIC) throw new RangeError('It is not a class file.');
  const version = reader.uint32();
  const pool = new ConstantPool(reader);
  const readText = (): string => pool.text(reader.uint16());
  const readMember = (): Member => ({
    flags: reader.uint16(),
    name: readText(),
    descriptor: readText(),
    attributes: readAttributes(reader, pool),
  });

  return {
    version,
    pool,
    flags: reader.uint16(),
    name: readText(),
    supertypes: [readText(), ...reader.list(readText)].filter(Boolean),
    fields: reader.list(readMember),
    methods: reader.list(readMember),
    attributes: readAttributes(reader, pool),
  };
}

export function readAttributes(reader: ClassReader, pool: ConstantPool): Map<string, Buffer> {
  return new Map(reader.list(() => [pool.text(reader.uint16()), reader.take(reader.uint32())]));
}

/** Whether the path of a class is of the kind that `javac` gives to anonymous and local ones. */
export function isAnonymousOrLocal(path: string): boolean {
  return /\$\d[^/]*$/.test(path);
}

/** Every nested class that a file mentions, which includes the class itself and its members. */
export function nestedClassesIn({ attributes, pool }: ClassFile): NestedClass[] {
  const bytes = attributes.get('InnerClasses');
  if (!bytes) return [];
  const reader = new ClassReader(bytes);
  return reader.list(() => {
    const [name, outer] = [pool.text(reader.uint16()), pool.text(reader.uint16())];
    reader.skip(2); // its simple name
    return { name, outer, flags: reader.uint16() };
  });
}

/** The name of the source file, without its folder. It is empty if the class was compiled without it. */
export function sourceFileOf({ attributes, pool }: ClassFile): string {
  return pool.text(attributes.get('SourceFile')?.readUInt16BE() ?? 0);
}

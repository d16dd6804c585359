// Reads annotations into data that does not depend on the order of a constant pool.
import { ClassReader } from '../../jars/class-reader.js';
import type { ConstantPool } from '../../jars/constant-pool.js';
import type { Declaration } from './class-file.js';

export interface Annotation {
  /** As a path, such as `org/junit/Test`. */
  readonly type: string;
  readonly values: readonly (readonly [name: string, value: Value])[];
}

type Value = string | Annotation | Value[];

/** The bytes that say which type an annotation is on, by the kind of that type. The other kinds need none. */
const TARGET_SIZES = new Map([
  [0x00, 1],
  [0x01, 1],
  [0x10, 2],
  [0x11, 2],
  [0x12, 2],
  [0x16, 1],
  [0x17, 2],
]);

/** Those that reflection sees. */
export function annotationsOn({ attributes }: Declaration, pool: ConstantPool): Annotation[] {
  const bytes = attributes.get('RuntimeVisibleAnnotations');
  return bytes ? readAnnotations(new ClassReader(bytes), pool) : [];
}

export function readAnnotations(reader: ClassReader, pool: ConstantPool): Annotation[] {
  return reader.list(() => readAnnotation(reader, pool));
}

export function readParameterAnnotations(reader: ClassReader, pool: ConstantPool): Annotation[][] {
  return Array.from({ length: reader.uint8() }, () => readAnnotations(reader, pool));
}

/** Those of a class or a member, and not of its code. */
export function readTypeAnnotations(reader: ClassReader, pool: ConstantPool): unknown[] {
  return reader.list(() => {
    const kind = reader.uint8();
    const target = reader.take(TARGET_SIZES.get(kind) ?? 0).toString('hex');
    const pathWithinType = reader.take(2 * reader.uint8()).toString('hex');
    return [kind, target, pathWithinType, readAnnotation(reader, pool)];
  });
}

/** A value is an annotation, an array, an enum's type and constant, or one constant. */
export function readValue(reader: ClassReader, pool: ConstantPool): Value {
  const kind = String.fromCharCode(reader.uint8());
  if (kind === '@') return readAnnotation(reader, pool);
  if (kind === '[') return reader.list(() => readValue(reader, pool));
  const constants = Array.from({ length: kind === 'e' ? 2 : 1 }, () => pool.identity(reader.uint16()));
  return [kind, ...constants].join(' ');
}

function readAnnotation(reader: ClassReader, pool: ConstantPool): Annotation {
  return {
    type: pool.text(reader.uint16()).slice('L'.length, -';'.length),
    values: reader.list(() => [pool.text(reader.uint16()), readValue(reader, pool)]),
  };
}

// What a class offers to the code that is compiled against it: its signatures, constants and annotations.
import { ClassReader } from '../../jars/class-reader.js';
import type { ConstantPool } from '../../jars/constant-pool.js';
import { readAnnotations, readParameterAnnotations, readTypeAnnotations, readValue } from './annotations.js';
import { FLAGS, nestedClassesIn, readAttributes, type ClassFile, type Member } from './class-file.js';

type AttributeReader = (reader: ClassReader, pool: ConstantPool) => unknown;

const readConstant: AttributeReader = (reader, pool) => pool.identity(reader.uint16());
const readConstants: AttributeReader = (reader, pool) => reader.list(() => readConstant(reader, pool));

const READERS = new Map<string, AttributeReader>([
  ['ConstantValue', readConstant],
  ['Signature', readConstant],
  ['Exceptions', readConstants],
  ['PermittedSubclasses', readConstants],
  ['AnnotationDefault', readValue],
  ['RuntimeVisibleAnnotations', readAnnotations],
  ['RuntimeInvisibleAnnotations', readAnnotations],
  ['RuntimeVisibleParameterAnnotations', readParameterAnnotations],
  ['RuntimeInvisibleParameterAnnotations', readParameterAnnotations],
  ['RuntimeVisibleTypeAnnotations', readTypeAnnotations],
  ['RuntimeInvisibleTypeAnnotations', readTypeAnnotations],
  ['MethodParameters', readParameters],
  ['Record', readComponents],
]);

/** These change with the code. Of the nested classes that are listed, only some count. */
const OF_THE_CODE = new Set([
  'Code',
  'BootstrapMethods',
  'InnerClasses',
  'NestHost',
  'NestMembers',
  'SourceFile',
  'SourceDebugExtension',
]);

/** A text that stays the same for as long as other code compiles to the same against the class. */
export function apiOf(classFile: ClassFile): string {
  const { version, flags, name, supertypes, pool } = classFile;
  // A private field still hides an inherited one.
  const mayHideFields = supertypes.some((type) => type !== 'java/lang/Object');
  const fields = classFile.fields.filter((field) => isWritten(field) && (mayHideFields || !isPrivate(field)));
  const describe = (member: Member): unknown =>
    isPrivate(member) ? member.name : [member.flags, member.name, member.descriptor, attributesIn(member, pool)];

  return JSON.stringify([
    [version, flags, name, supertypes, attributesIn(classFile, pool)],
    nestedClassesIn(classFile).filter((nested) => nested.name === name || nested.outer === name),
    fields.map(describe),
    offeredMethods(classFile).map(describe),
  ]);
}

/** The names of the parameters, which `javac` copies into subclasses that it compiles together with the class. */
export function parameterNamesIn(classFile: ClassFile): string[][] {
  const { pool } = classFile;
  return offeredMethods(classFile).map(({ attributes }) => {
    const code = attributes.get('Code');
    const variables = code && attributesOfCode(new ClassReader(code), pool).get('LocalVariableTable');
    if (!variables) return [];

    const reader = new ClassReader(variables);
    const all = reader.list(() => {
      const start = reader.uint16();
      reader.skip(2); // its length
      const name = pool.text(reader.uint16());
      reader.skip(4); // its type and its slot
      return { start, name };
    });
    return all.filter(({ start }) => start === 0).map(({ name }) => name);
  });
}

function offeredMethods({ methods }: ClassFile): Member[] {
  return methods.filter((method) => isWritten(method) && !isPrivate(method) && method.name !== '<clinit>');
}

function isWritten({ flags }: Member): boolean {
  return (flags & FLAGS.synthetic) === 0;
}

function isPrivate({ flags }: Member): boolean {
  return (flags & FLAGS.private) !== 0;
}

/** An attribute that is not known here counts by its bytes. */
function attributesIn({ attributes }: Pick<Member, 'attributes'>, pool: ConstantPool): unknown[] {
  const offered = [...attributes].filter(([name]) => !OF_THE_CODE.has(name));
  return offered.map(([name, bytes]) => [
    name,
    READERS.get(name)?.(new ClassReader(bytes), pool) ?? bytes.toString('hex'),
  ]);
}

function attributesOfCode(reader: ClassReader, pool: ConstantPool): Map<string, Buffer> {
  reader.skip(4); // the sizes of the stack and of the variables
  reader.skip(reader.uint32()); // the instructions
  reader.skip(8 * reader.uint16()); // the exception handlers
  return readAttributes(reader, pool);
}

function readParameters(reader: ClassReader, pool: ConstantPool): unknown[] {
  return Array.from({ length: reader.uint8() }, () => [readConstant(reader, pool), reader.uint16()]);
}

function readComponents(reader: ClassReader, pool: ConstantPool): unknown[] {
  return reader.list(() => [
    readConstant(reader, pool),
    readConstant(reader, pool),
    attributesIn({ attributes: readAttributes(reader, pool) }, pool),
  ]);
}

// The little of a class file that tells whether it is a test.

interface ClassFile {
  /** As a path without its extension, such as `com/example/Outer$Inner`. */
  readonly superclass: string | undefined;
  readonly isAbstract: boolean;
  /** The types of the annotations on the class and its members, such as `Lorg/junit/Test;`. */
  readonly annotations: ReadonlySet<string>;
  /** Every name in the class. */
  readonly texts: ReadonlySet<string>;
}

const [UTF8, LONG, DOUBLE, CLASS] = [1, 5, 6, 7];
const ABSTRACT = 0x0400;

/** The bytes that follow the tag of each kind of constant, where that is not four. */
const CONSTANT_SIZES = new Map([
  [LONG, 8],
  [DOUBLE, 8],
  [CLASS, 2],
  [8, 2],
  [15, 3],
  [16, 2],
  [19, 2],
  [20, 2],
]);

export function readClassFile(bytes: Uint8Array): ClassFile {
  const data = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const texts = new Map<number, string>();
  const classNames = new Map<number, number>();
  let at = 10;
  for (let index = 1; index < data.readUInt16BE(8); index++) {
    const tag = data.readUInt8(at++);
    const size = tag === UTF8 ? 2 + data.readUInt16BE(at) : (CONSTANT_SIZES.get(tag) ?? 4);
    if (tag === UTF8) texts.set(index, data.toString('utf8', at + 2, at + size));
    if (tag === CLASS) classNames.set(index, data.readUInt16BE(at));
    if (tag === LONG || tag === DOUBLE) index++;
    at += size;
  }
  return {
    superclass: texts.get(classNames.get(data.readUInt16BE(at + 4)) ?? 0),
    isAbstract: (data.readUInt16BE(at) & ABSTRACT) !== 0,
    annotations: readAnnotations(data, at + 8 + 2 * data.readUInt16BE(at + 6), texts),
    texts: new Set(texts.values()),
  };
}

/** `start` is where the fields begin. The methods and the attributes of the class follow them. */
function readAnnotations(data: Buffer, start: number, texts: ReadonlyMap<number, string>): Set<string> {
  const found = new Set<string>();
  let at = start;
  const next = (): number => data.readUInt16BE((at += 2) - 2);
  const each = (read: () => void): void => {
    for (let left = next(); left > 0; left--) read();
  };

  function annotation(): string | undefined {
    const type = texts.get(next());
    each(() => {
      at += 2;
      skipValue();
    });
    return type;
  }

  function skipValue(): void {
    const kind = String.fromCharCode(data.readUInt8(at++));
    if (kind === '@') annotation();
    else if (kind === '[') each(skipValue);
    else at += kind === 'e' ? 4 : 2;
  }

  function attribute(): void {
    const name = texts.get(next());
    const end = at + 4 + data.readUInt32BE(at);
    at += 4;
    if (name === 'RuntimeVisibleAnnotations') each(() => found.add(annotation() ?? ''));
    at = end;
  }

  function member(): void {
    at += 6;
    each(attribute);
  }

  for (const read of [member, member, attribute]) each(read);
  return found;
}

// Reads a zip file that is in memory. The numbers after a record's start are the offsets of its fields.
import { crc32, inflate } from '../bytes/inflate.js';
import { messageOf } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';

export interface JarMember {
  readonly size: number;
  read(): Promise<Uint8Array>;
}

/** The files by path, in the jar's order. */
export type JarContent = ReadonlyMap<string, JarMember>;

/** Where the central directory, which lists the entries, lies in the file. */
interface Directory {
  readonly start: number;
  readonly end: number;
  /** The length of what precedes the zip proper, such as a launch script. No offset in the zip counts it. */
  readonly prefix: number;
}

/** What the central directory says of one entry. */
interface DirectoryEntry {
  readonly name: string;
  readonly method: number;
  readonly crc: number;
  readonly size: number;
  readonly packedSize: number;
  /** Where the entry's local header starts in the zip proper. */
  readonly offset: number;
  /** Where the directory goes on. */
  readonly next: number;
}

const END_SIGNATURE = Buffer.from('PK\x05\x06', 'latin1');
const ZIP64_END_SIGNATURE = Buffer.from('PK\x06\x06', 'latin1');
const ENTRY_SIGNATURE = 0x02014b50;
const ZIP64_LOCATOR_SIGNATURE = 0x07064b50;
const ZIP64_LOCATOR_SIZE = 20;
const ZIP64_FIELD_ID = 1;
/** Stands for a value that does not fit in 32 bits, and so is in the zip64 extra field. */
const IN_ZIP64_FIELD = 0xffffffff;

const STORED = 0;
const DEFLATED = 8;

/** Each member is unpacked and checked when it is read. `path` is for messages. */
export function listZip(path: string, bytes: Uint8Array): JarContent {
  const zip = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return namingTheJar(path, () => {
    const { start, end, prefix } = findDirectory(zip);
    const members = new Map<string, JarMember>();
    let position = start;
    while (position < end) {
      const entry = readDirectoryEntry(zip, position);
      const read = async (): Promise<Uint8Array> => namingTheJar(path, () => unpack(zip, prefix, entry));
      if (!entry.name.endsWith('/')) members.set(entry.name, { size: entry.size, read });
      position = entry.next;
    }
    return members;
  });
}

function findDirectory(zip: Buffer): Directory {
  const endRecord = zip.lastIndexOf(END_SIGNATURE);
  if (endRecord < 0) throw new Error('it is not a zip file');

  const locator = endRecord - ZIP64_LOCATOR_SIZE;
  const isZip64 = locator >= 0 && zip.readUInt32LE(locator) === ZIP64_LOCATOR_SIGNATURE;
  const end = isZip64 ? zip.lastIndexOf(ZIP64_END_SIGNATURE, endRecord) : endRecord;
  const size = isZip64 ? readUInt64(zip, end + 40) : zip.readUInt32LE(end + 12);
  const statedStart = isZip64 ? readUInt64(zip, end + 48) : zip.readUInt32LE(end + 16);

  const start = end - size;
  return { start, end, prefix: start - statedStart };
}

function readDirectoryEntry(zip: Buffer, start: number): DirectoryEntry {
  if (zip.readUInt32LE(start) !== ENTRY_SIGNATURE) throw new Error('its list of entries is damaged');

  const nameStart = start + 46;
  const extraStart = nameStart + zip.readUInt16LE(start + 28);
  const commentStart = extraStart + zip.readUInt16LE(start + 30);
  const widen = widener(zip.subarray(extraStart, commentStart));
  return {
    name: zip.toString('utf8', nameStart, extraStart),
    method: zip.readUInt16LE(start + 10),
    crc: zip.readUInt32LE(start + 16),
    // The zip64 field holds these three in this order.
    size: widen(zip.readUInt32LE(start + 24)),
    packedSize: widen(zip.readUInt32LE(start + 20)),
    offset: widen(zip.readUInt32LE(start + 42)),
    next: commentStart + zip.readUInt16LE(start + 32),
  };
}

/** Gives a function that replaces each value that did not fit with the next one of the zip64 extra field. */
function widener(extraFields: Buffer): (value: number) => number {
  let position: number | undefined;
  return (value) => {
    if (value !== IN_ZIP64_FIELD) return value;
    position = position === undefined ? findZip64Values(extraFields) : position + 8;
    return readUInt64(extraFields, position);
  };
}

/** Each extra field has two bytes for its id and two for the length of what follows. */
function findZip64Values(extraFields: Buffer): number {
  let field = 0;
  while (extraFields.readUInt16LE(field) !== ZIP64_FIELD_ID) field += 4 + extraFields.readUInt16LE(field + 2);
  return field + 4;
}

function unpack(zip: Buffer, prefix: number, entry: DirectoryEntry): Uint8Array {
  const { name, method, size } = entry;
  if (method !== STORED && method !== DEFLATED) {
    throw new Error(`${name} is compressed by method ${method}, which Java cannot read either`);
  }

  const header = prefix + entry.offset;
  const nameLength = zip.readUInt16LE(header + 26);
  const extraLength = zip.readUInt16LE(header + 28);
  const start = header + 30 + nameLength + extraLength;
  const packed = zip.subarray(start, start + entry.packedSize);

  const content = method === STORED ? packed : inflate(packed, size);
  if (content.length !== size || crc32(content) !== entry.crc) throw new Error(`${name} is damaged`);
  return content;
}

function readUInt64(bytes: Buffer, position: number): number {
  return Number(bytes.readBigUInt64LE(position));
}

/** Turns whatever `read` throws into an error that names the jar. */
function namingTheJar<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    const reason = (cause as Error).name === 'RangeError' ? 'it is cut short or damaged' : messageOf(cause);
    throw new SlipwayError('INVALID_JAR', `Cannot read ${path} as a jar: ${reason}.`, { cause });
  }
}

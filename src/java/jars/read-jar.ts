// Lists and reads the files of a jar, or of a folder of classes.
import { crc32, inflate } from '../../bytes/inflate.js';
import { messageOf } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import { walk } from '../../files/walk.js';

export interface JarMember {
  readonly size: number;
  read(): Promise<Uint8Array>;
}

/** The files by path, in the jar's order. */
export type JarContent = ReadonlyMap<string, JarMember>;

const END = Buffer.from('PK\x05\x06', 'latin1');
const END_64 = Buffer.from('PK\x06\x06', 'latin1');
const DIRECTORY_HEADER = 0x02014b50;
const LOCATOR_64 = 0x07064b50;
const IN_EXTRA_FIELD = 0xffffffff;

export function isArchiveName(path: string): boolean {
  return /\.(jar|zip)$/i.test(path);
}

/** As on a classpath, a missing path has no content, and nor has a file of another kind, such as a native library. */
export async function readJar({ fs, signal }: FileContext, path: string): Promise<JarContent> {
  const stat = await fs.stat(path);
  if (!stat) return new Map();
  if (stat.type === 'directory') {
    const files = (await walk(fs, path, { followSymlinks: true, signal })).filter(
      (entry) => entry.stat.type === 'file',
    );
    return new Map(files.map((entry) => [entry.path, { size: entry.stat.size, read: () => fs.readFile(entry.file) }]));
  }
  const bytes = await fs.readFile(path);
  try {
    return guarded(path, () => listZip(path, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)));
  } catch (error) {
    if (isArchiveName(path)) throw error;
    return new Map();
  }
}

function listZip(path: string, zip: Buffer): JarContent {
  const { start, end, prefix } = findDirectory(zip);
  const members = new Map<string, JarMember>();
  for (let at = start; at < end;) {
    if (zip.readUInt32LE(at) !== DIRECTORY_HEADER) throw new Error('its list of entries is damaged');
    const nameEnd = at + 46 + zip.readUInt16LE(at + 28);
    const extraEnd = nameEnd + zip.readUInt16LE(at + 30);
    const name = zip.toString('utf8', at + 46, nameEnd);
    const [method, crc] = [zip.readUInt16LE(at + 10), zip.readUInt32LE(at + 16)];
    const [size = 0, packedSize = 0, offset = 0] = widened(
      [24, 20, 42].map((field) => zip.readUInt32LE(at + field)),
      zip.subarray(nameEnd, extraEnd),
    );
    const unpack = (): Uint8Array => {
      if (method !== 0 && method !== 8) {
        throw new Error(`${name} is compressed by method ${method}, which Java cannot read either`);
      }
      const header = prefix + offset;
      const packed = zip
        .subarray(header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28))
        .subarray(0, packedSize);
      const content = method === 0 ? packed : inflate(packed, size);
      if (content.length !== size || crc32(content) !== crc) throw new Error(`${name} is damaged`);
      return content;
    };
    if (!name.endsWith('/')) members.set(name, { size, read: async () => guarded(path, unpack) });
    at = extraEnd + zip.readUInt16LE(at + 32);
  }
  return members;
}

/** `prefix` is the length of what precedes the zip proper, such as a launch script. */
function findDirectory(zip: Buffer): { start: number; end: number; prefix: number } {
  const last = zip.lastIndexOf(END);
  if (last < 0) throw new Error('it is not a zip file');
  const is64 = last >= 20 && zip.readUInt32LE(last - 20) === LOCATOR_64;
  const end = is64 ? zip.lastIndexOf(END_64, last) : last;
  const [size, offset] = is64
    ? [Number(zip.readBigUInt64LE(end + 40)), Number(zip.readBigUInt64LE(end + 48))]
    : [zip.readUInt32LE(end + 12), zip.readUInt32LE(end + 16)];
  return { start: end - size, end, prefix: end - size - offset };
}

/** Replaces each value that did not fit in 32 bits with the next one of the zip64 extra field. */
function widened(values: number[], extra: Buffer): number[] {
  if (!values.includes(IN_EXTRA_FIELD)) return values;
  let at = 0;
  while (extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  let taken = 0;
  return values.map((value) =>
    value === IN_EXTRA_FIELD ? Number(extra.readBigUInt64LE(at + 4 + 8 * taken++)) : value,
  );
}

function guarded<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw new SlipwayError(
      'INVALID_JAR',
      `Cannot read ${path} as a jar: ${(cause as Error).name === 'RangeError' ? 'it is cut short or damaged' : messageOf(cause)}.`,
      { cause },
    );
  }
}

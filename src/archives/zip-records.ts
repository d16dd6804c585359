// The headers and the directory of a zip file, encoded by yazl.
//
// yazl's own pump rescans every entry for each new one, deflates a large file on one core, and cannot store one in a
// way that Java reads. So the pump is parked, and its entry objects are driven from here. They are not yazl's
// documented API: that is why package.json pins its version, and why no other module touches it.
import yazl from 'yazl';
import { messageOf, show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { modeOf, type ArchiveEntry } from './entry.js';

/** What is known of an entry's data once all of it has been seen. */
export interface Totals {
  readonly crc32: number;
  readonly uncompressedSize: number;
  readonly compressedSize: number;
}

/** All that yazl asks of an entry once it has been written. */
interface WrittenEntry {
  readonly state: number;
  getCentralDirectoryRecord(): Buffer;
}

interface DosTime {
  readonly lastModFileDate: number;
  readonly lastModFileTime: number;
}

interface YazlEntry extends Totals, DosTime, WrittenEntry {
  crcAndFileSizeKnown: boolean;
  relativeOffsetOfLocalHeader: number;
  getLocalFileHeader(): Buffer;
  getDataDescriptor(): Buffer;
}

/** The largest size that a header can state without the Zip64 field. */
export const LARGEST_PLAIN_SIZE = 0xfffffffe;

const ZIP64 = { version: 45, fieldId: 1, seeField: 0xffffffff };
const HEADER_OFFSETS = { version: 4, compressedSize: 18, uncompressedSize: 22, extraLength: 28 };
const WRITTEN = 3;
const FILE_TYPES = { file: 0o100000, directory: 0o040000, symlink: 0o120000 };
const EARLIEST = Date.UTC(1980, 0, 1);
const LATEST = Date.UTC(2107, 11, 31, 23, 59, 58);

export class ZipRecords {
  readonly #zip = new yazl.ZipFile() as yazl.ZipFile & { entries: WrittenEntry[]; outputStreamCursor: number };
  readonly #timestamp: Date;
  readonly #dosTime: DosTime;
  /** The entry whose data is being written, if its totals are still to come. */
  #open: { record: YazlEntry; offset: number } | undefined;

  constructor(timestamp: Date) {
    this.#timestamp = new Date(Math.min(LATEST, Math.max(EARLIEST, timestamp.getTime())));
    this.#dosTime = dosTimeOf(this.#timestamp);
    // The pump waits for this first entry's stream for ever, and so never looks at the others.
    this.#zip.addReadStreamLazy('parked', () => undefined);
    this.#zip.outputStream.read();
  }

  /** The header of the next entry. Without `totals`, its data must be followed by {@link descriptor}. */
  header(entry: ArchiveEntry, offset: number, deflated: boolean, totals?: Totals): Uint8Array {
    const record = Object.assign(this.#newRecord(entry, deflated), this.#dosTime, totals);
    record.crcAndFileSizeKnown = totals !== undefined;
    if (totals) this.#list(record, offset);
    else this.#open = { record, offset };
    const isLarge = Math.max(entry.size, totals?.compressedSize ?? 0) > LARGEST_PLAIN_SIZE;
    return isLarge ? zip64HeaderOf(record, totals) : record.getLocalFileHeader();
  }

  /** What follows the data of an entry whose header had no totals. */
  descriptor(totals: Totals): Uint8Array {
    const { record, offset } = this.#open!;
    // This comes before the offset is set. One past 4 GiB would widen the descriptor,
    // and Java judges its width by the sizes alone.
    const descriptor = Object.assign(record, totals).getDataDescriptor();
    this.#list(record, offset);
    return descriptor;
  }

  /** The central directory and the end of the file. */
  directory(offset: number): AsyncIterable<Uint8Array> {
    this.#zip.entries.shift();
    this.#zip.outputStreamCursor = offset;
    this.#zip.end();
    return this.#zip.outputStream as AsyncIterable<Buffer>;
  }

  #newRecord(entry: ArchiveEntry, deflated: boolean): YazlEntry {
    const mtime = this.#timestamp;
    const options = { mtime, mode: FILE_TYPES[entry.type] | modeOf(entry), forceDosTimestamp: true };
    try {
      if (entry.type === 'directory') this.#zip.addEmptyDirectory(entry.path, options);
      else this.#zip.addReadStreamLazy(entry.path, { ...options, compress: deflated }, () => undefined);
    } catch (cause) {
      throw new SlipwayError('UNSAFE_PATH', `A zip file cannot hold ${show(entry.path)}: ${messageOf(cause)}`, {
        cause,
      });
    }
    return this.#zip.entries.pop() as YazlEntry;
  }

  #list(record: YazlEntry, offset: number): void {
    record.relativeOffsetOfLocalHeader = offset;
    this.#zip.entries.push(new ListedEntry(record.getCentralDirectoryRecord()));
  }
}

/** yazl puts the Zip64 field into the central directory alone, which a reader of a stream has not seen yet. */
function zip64HeaderOf(record: YazlEntry, totals: Totals | undefined): Uint8Array {
  const field = Buffer.alloc(20);
  field.writeUInt16LE(ZIP64.fieldId, 0);
  field.writeUInt16LE(field.length - 4, 2);
  field.writeBigUInt64LE(BigInt(totals?.uncompressedSize ?? 0), 4);
  field.writeBigUInt64LE(BigInt(totals?.compressedSize ?? 0), 12);

  // The sizes are listed by now, or still to come, and yazl would refuse to write such large ones.
  const header = Object.assign(record, { uncompressedSize: 0, compressedSize: 0 }).getLocalFileHeader();
  header.writeUInt16LE(ZIP64.version, HEADER_OFFSETS.version);
  header.writeUInt32LE(ZIP64.seeField, HEADER_OFFSETS.compressedSize);
  header.writeUInt32LE(ZIP64.seeField, HEADER_OFFSETS.uncompressedSize);
  header.writeUInt16LE(field.length, HEADER_OFFSETS.extraLength);
  return Buffer.concat([header, field]);
}

/** yazl would take the local fields, and no date has the right ones in the hour that a change of clocks skips. */
function dosTimeOf(time: Date): DosTime {
  return {
    lastModFileDate: ((time.getUTCFullYear() - 1980) << 9) | ((time.getUTCMonth() + 1) << 5) | time.getUTCDate(),
    lastModFileTime: (time.getUTCHours() << 11) | (time.getUTCMinutes() << 5) | (time.getUTCSeconds() >> 1),
  };
}

/** Holds its record as text. A small buffer would keep alive the pool that it shares with the content of files. */
class ListedEntry implements WrittenEntry {
  readonly state = WRITTEN;
  readonly #record: string;

  constructor(record: Buffer) {
    this.#record = record.toString('latin1');
  }

  getCentralDirectoryRecord(): Buffer {
    return Buffer.from(this.#record, 'latin1');
  }
}

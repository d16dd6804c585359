// The headers and the directory of a zip file, encoded by yazl.
//
// yazl's own pump rescans every entry for each new one, deflates a large file on one core, and cannot store one in a way
// that Java reads. So the pump is parked, and its entry objects are driven from here. They are not yazl's documented API:
// that is why package.json pins its version, and why no other module touches it.
import yazl from 'yazl';
import type { ArchiveEntry } from '../archives.js';

/** What is known of an entry's data once all of it has been seen. */
export interface Totals {
  readonly crc32: number;
  readonly uncompressedSize: number;
  readonly compressedSize: number;
}

interface YazlEntry extends Totals {
  crcAndFileSizeKnown: boolean;
  relativeOffsetOfLocalHeader: number;
  state: number;
  lastModFileDate: number;
  lastModFileTime: number;
  doFileDataPump: unknown;
  getLocalFileHeader(): Buffer;
  getDataDescriptor(): Buffer;
}

const WRITTEN = 3;
const FILE_TYPES = { file: 0o100000, directory: 0o040000, symlink: 0o120000 };
const EARLIEST = Date.UTC(1980, 0, 1);
const LATEST = Date.UTC(2107, 11, 31, 23, 59, 58);

export class ZipRecords {
  readonly #zip = new yazl.ZipFile() as yazl.ZipFile & { entries: YazlEntry[]; outputStreamCursor: number };
  readonly #timestamp: Date;
  #offset = 0;

  constructor(timestamp: Date) {
    this.#timestamp = new Date(Math.min(LATEST, Math.max(EARLIEST, timestamp.getTime())));
    // The pump waits for this first entry's stream for ever, and so never looks at the others.
    this.#zip.addReadStreamLazy('parked', () => undefined);
    this.#zip.outputStream.read();
  }

  /** The header of the next entry. Without `totals`, its data must be followed by {@link descriptor}. */
  header(entry: ArchiveEntry, offset: number, deflated: boolean, totals?: Totals): Uint8Array {
    const time = this.#timestamp;
    const options = { mtime: time, mode: FILE_TYPES[entry.type] | entry.mode, forceDosTimestamp: true };
    if (entry.type === 'directory') this.#zip.addEmptyDirectory(entry.path, options);
    else this.#zip.addReadStreamLazy(entry.path, { ...options, compress: deflated }, () => undefined);
    const record = Object.assign(this.#zip.entries.at(-1)!, totals);
    record.crcAndFileSizeKnown = totals !== undefined;
    // yazl takes the local fields, and no date has the right ones in the hour that a change of clocks skips.
    record.lastModFileDate = ((time.getUTCFullYear() - 1980) << 9) | ((time.getUTCMonth() + 1) << 5) | time.getUTCDate();
    record.lastModFileTime = (time.getUTCHours() << 11) | (time.getUTCMinutes() << 5) | (time.getUTCSeconds() >> 1);
    record.state = WRITTEN;
    record.doFileDataPump = undefined;
    this.#offset = offset;
    if (totals) record.relativeOffsetOfLocalHeader = offset;
    return record.getLocalFileHeader();
  }

  /** What follows the data of an entry whose header had no totals. */
  descriptor(totals: Totals): Uint8Array {
    const record = Object.assign(this.#zip.entries.at(-1)!, totals);
    const descriptor = record.getDataDescriptor();
    // Only now, or an offset past 4 GiB would widen the descriptor; Java judges its width by the sizes alone.
    record.relativeOffsetOfLocalHeader = this.#offset;
    return descriptor;
  }

  /** The central directory and the end of the file. */
  directory(offset: number): AsyncIterable<Uint8Array> {
    this.#zip.entries.shift();
    this.#zip.outputStreamCursor = offset;
    this.#zip.end();
    return this.#zip.outputStream as AsyncIterable<Buffer>;
  }
}

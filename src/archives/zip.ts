// Reads entries in turn, deflates them on every core, and lays them out as a zip file.
import { changedWhileRead, promisedContent, type ArchiveEntry } from './entry.js';
import { BLOCK, crc32, deflate, deflateInBlocks, inOrder, type Job } from './deflate.js';
import { gathered } from './gathered.js';
import type { ZipSettings } from './settings.js';
import { ZipRecords, type Totals } from './zip-records.js';

/** The largest size that an entry's header can state. */
const LARGEST_STORED = 0xfffffffe;

/** Some of an entry's data. */
interface Piece {
  readonly data: Uint8Array;
  /** Set on an entry's first piece. */
  readonly opens?: { entry: ArchiveEntry; deflated: boolean; totals?: Totals };
  /** Set on the last piece of an entry that opened without totals. */
  readonly closes?: Omit<Totals, 'compressedSize'>;
}

export function encodeZip(
  entries: readonly ArchiveEntry[],
  { timestamp, level }: ZipSettings,
  mayLend: boolean,
): AsyncIterable<Uint8Array> {
  const pieces = inOrder(jobs(entries, level));
  return gathered(layOut(pieces, new ZipRecords(timestamp)), mayLend);
}

async function* layOut(pieces: AsyncIterable<Piece>, records: ZipRecords): AsyncGenerator<Uint8Array> {
  let offset = 0;
  let dataStart = 0;
  const counted = (bytes: Uint8Array): Uint8Array => {
    offset += bytes.length;
    return bytes;
  };
  for await (const { data, opens, closes } of pieces) {
    if (opens) {
      yield counted(records.header(opens.entry, offset, opens.deflated, opens.totals));
      dataStart = offset;
    }
    yield counted(data);
    if (closes) yield counted(records.descriptor({ ...closes, compressedSize: offset - dataStart }));
  }
  yield* records.directory(offset);
}

async function* jobs(entries: readonly ArchiveEntry[], level: number): AsyncGenerator<Job<Piece>> {
  for (const entry of entries) {
    if (entry.type !== 'file') yield whole(entry, Buffer.from(entry.linkTarget ?? ''), 0);
    else if (entry.size <= BLOCK) yield whole(entry, await readWhole(entry), level);
    else if (level === 0 && entry.size <= LARGEST_STORED) yield* storedBlocks(entry);
    else yield* deflatedBlocks(entry, level);
  }
}

async function readWhole(entry: ArchiveEntry): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of promisedContent(entry)) chunks.push(chunk);
  return chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks);
}

/** Content that deflating does not shrink is stored. */
function whole(entry: ArchiveEntry, content: Uint8Array, level: number): Job<Piece> {
  const isWorthTrying = level !== 0 && content.length > 0;
  const packing = isWorthTrying ? deflate(content, level, { last: true }) : content;
  return job(content.length, packing, (packed) => {
    const deflated = packed.length < content.length;
    const data = deflated ? packed : content;
    const totals = { crc32: crc32(content), uncompressedSize: content.length, compressedSize: data.length };
    return { data, opens: { entry, deflated, totals } };
  });
}

/** Java reads a stored entry only if its checksum comes before it, so the file is read twice. */
async function* storedBlocks(entry: ArchiveEntry): AsyncGenerator<Job<Piece>> {
  let promised = 0;
  for await (const chunk of promisedContent(entry, true)) promised = crc32(chunk, promised);
  const totals = { crc32: promised, uncompressedSize: entry.size, compressedSize: entry.size };
  yield { bytes: 0, result: { data: new Uint8Array(), opens: { entry, deflated: false, totals } } };

  let crc = 0;
  for await (const data of promisedContent(entry)) {
    crc = crc32(data, crc);
    yield { bytes: data.length, result: { data } };
  }
  if (crc !== promised) throw changedWhileRead(entry, 'its content differs between two readings');
}

async function* deflatedBlocks(entry: ArchiveEntry, level: number): AsyncGenerator<Job<Piece>> {
  const blocks = deflateInBlocks(promisedContent(entry, true), level, entry.size);
  for await (const { bytes, result, crc, size } of blocks) {
    const isFirst = size === bytes;
    const isLast = size === entry.size;
    const opens = isFirst ? { entry, deflated: true } : undefined;
    const closes = isLast ? { crc32: crc, uncompressedSize: size } : undefined;
    yield job(bytes, result, (data) => ({ data, opens, closes }));
  }
}

/** What was deflated on this thread makes no promise, which counts when there are many small files. */
function job(
  bytes: number,
  output: Uint8Array | Promise<Uint8Array>,
  toPiece: (output: Uint8Array) => Piece,
): Job<Piece> {
  return { bytes, result: output instanceof Promise ? output.then(toPiece) : toPiece(output) };
}

// Reads the entries of a zip file in turn, and cuts them into pieces that are deflated on every core.
import { HashedStream } from '../bytes/hashed-stream.js';
import { BLOCK, crc32, deflate, deflateInBlocks, type Job } from './deflate.js';
import { changedWhileRead, contentOf, promisedContent, promisedWhole, type ArchiveEntry } from './entry.js';
import type { Totals } from './zip-records.js';
import type { ZipReuse } from './zip-reuse.js';

/** The largest size that an entry's header can state. */
const LARGEST_STORED = 0xfffffffe;

type Chunks = AsyncIterable<Uint8Array>;

/** Some of an entry's data. */
export interface Piece {
  /** A stream comes from an earlier zip, and is read at the piece's turn. */
  readonly data: Uint8Array | Chunks;
  /** Set on an entry's first piece. Without `totals`, they follow its data. */
  readonly opens?: { entry: ArchiveEntry; deflated: boolean; totals?: Totals };
  /** Set on its last piece. */
  readonly closes?: { crc32: number; digest: string | undefined };
}

export interface Packing {
  readonly level: number;
  /** Whether the digest of each file is wanted. */
  readonly isHashing: boolean;
  readonly reuse: ZipReuse | undefined;
}

/** One reading of a file. It may have the file's digest by its end. */
type Content = Chunks & { readonly digest?: string | undefined };

export async function* piecesOf(entries: readonly ArchiveEntry[], packing: Packing): AsyncGenerator<Job<Piece>> {
  const { level, isHashing, reuse } = packing;
  for (const entry of entries) {
    if (entry.type !== 'file') {
      yield whole(entry, Buffer.from(entry.linkTarget ?? ''), 0);
      continue;
    }
    const reused = reuse && (await reusedPiece(entry, reuse));
    if (reused) {
      yield { bytes: 0, result: reused };
      continue;
    }

    const content: Content = isHashing ? HashedStream.of(contentOf(entry), entry.size) : contentOf(entry);
    if (entry.size <= BLOCK) yield whole(entry, await promisedWhole(entry, content), level, content.digest);
    else if (level === 0 && entry.size <= LARGEST_STORED) yield* storedBlocks(entry, content);
    else yield* deflatedBlocks(entry, content, level);
  }
}

async function reusedPiece(entry: ArchiveEntry, reuse: ZipReuse): Promise<Piece | undefined> {
  const packed = reuse.candidateFor(entry.path, entry.size);
  if (!packed || packed.digest !== (await HashedStream.of(contentOf(entry), entry.size).findDigest())) return undefined;

  reuse.reserve(packed);
  const { deflated, crc32: crc, uncompressedSize, compressedSize, digest } = packed;
  const wasInBlocks = deflated && uncompressedSize > BLOCK;
  const totals = wasInBlocks ? undefined : { crc32: crc, uncompressedSize, compressedSize };
  return { data: reuse.bytesOf(packed), opens: { entry, deflated, totals }, closes: { crc32: crc, digest } };
}

/** Content that deflating does not shrink is stored. */
function whole(entry: ArchiveEntry, content: Uint8Array, level: number, digest?: string): Job<Piece> {
  const isWorthTrying = level !== 0 && content.length > 0;
  const packing = isWorthTrying ? deflate(content, level, { last: true }) : content;
  return job(content.length, packing, (packed) => {
    const deflated = packed.length < content.length;
    const data = deflated ? packed : content;
    const totals = { crc32: crc32(content), uncompressedSize: content.length, compressedSize: data.length };
    return { data, opens: { entry, deflated, totals }, closes: { crc32: totals.crc32, digest } };
  });
}

/** Java reads a stored entry only if its checksum comes before it, so the file is read twice. */
async function* storedBlocks(entry: ArchiveEntry, content: Content): AsyncGenerator<Job<Piece>> {
  let promised = 0;
  for await (const chunk of promisedContent(entry, true, content)) promised = crc32(chunk, promised);
  const totals = { crc32: promised, uncompressedSize: entry.size, compressedSize: entry.size };
  yield { bytes: 0, result: { data: new Uint8Array(), opens: { entry, deflated: false, totals } } };

  let crc = 0;
  for await (const data of promisedContent(entry)) {
    crc = crc32(data, crc);
    yield { bytes: data.length, result: { data } };
  }
  if (crc !== promised) throw changedWhileRead(entry, 'its content differs between two readings');
  yield { bytes: 0, result: { data: new Uint8Array(), closes: { crc32: crc, digest: content.digest } } };
}

async function* deflatedBlocks(entry: ArchiveEntry, content: Content, level: number): AsyncGenerator<Job<Piece>> {
  let crc = 0;
  for await (const block of deflateInBlocks(promisedContent(entry, true, content), level, entry.size)) {
    const isFirst = block.size === block.bytes;
    const opens = isFirst ? { entry, deflated: true } : undefined;
    crc = block.crc;
    yield job(block.bytes, block.result, (data) => ({ data, opens }));
  }
  yield { bytes: 0, result: { data: new Uint8Array(), closes: { crc32: crc, digest: content.digest } } };
}

/** What was deflated on this thread makes no promise, which counts when there are many small files. */
function job(
  bytes: number,
  output: Uint8Array | Promise<Uint8Array>,
  toPiece: (output: Uint8Array) => Piece,
): Job<Piece> {
  return { bytes, result: output instanceof Promise ? output.then(toPiece) : toPiece(output) };
}

// Reads the entries of a zip file in turn, and cuts them into pieces that are deflated on every core.
import { HashedStream } from '../bytes/hashed-stream.js';
import { BLOCK, crc32, deflate, deflateInBlocks, inOrder, type Job } from './deflate.js';
import { changedWhileRead, contentOf, promisedContent, promisedWhole, type ArchiveEntry } from './entry.js';
import { LARGEST_PLAIN_SIZE, type Totals } from './zip-records.js';
import type { ZipReuse } from './zip-reuse.js';

/** Far more than deflating adds to 4 GiB that it cannot shrink. */
const MOST_GROWTH = 8 * 1024 * 1024;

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
    else if (level === 0 && entry.size <= LARGEST_PLAIN_SIZE) yield* storedBlocks(entry, content);
    else if (isNearZip64(entry.size)) yield* measuredBlocks(entry, content, level);
    else yield* deflatedBlocks(entry, content, level);
  }
}

async function reusedPiece(entry: ArchiveEntry, reuse: ZipReuse): Promise<Piece | undefined> {
  const packed = reuse.candidateFor(entry.path, entry.size);
  if (!packed || packed.digest !== (await HashedStream.of(contentOf(entry), entry.size).findDigest())) return undefined;

  reuse.reserve(packed);
  const { deflated, crc32: crc, uncompressedSize, compressedSize, digest } = packed;
  const hadDescriptor = deflated && uncompressedSize > BLOCK && !isNearZip64(uncompressedSize);
  const totals = hadDescriptor ? undefined : { crc32: crc, uncompressedSize, compressedSize };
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

/**
 * Whether the width of an entry's descriptor would depend on its compressed size. Java judges that width by the sizes,
 * and other readers by the header, which comes first.
 */
function isNearZip64(size: number): boolean {
  return size > LARGEST_PLAIN_SIZE - MOST_GROWTH && size <= LARGEST_PLAIN_SIZE + 1;
}

/** The file is deflated twice, so that its totals can stand in its header and no descriptor is needed. */
async function* measuredBlocks(entry: ArchiveEntry, content: Content, level: number): AsyncGenerator<Job<Piece>> {
  const totals = { crc32: 0, uncompressedSize: entry.size, compressedSize: 0 };
  for await (const { data, closes } of inOrder(deflatedBlocks(entry, contentOf(entry), level))) {
    totals.compressedSize += (data as Uint8Array).length;
    if (closes) totals.crc32 = closes.crc32;
  }
  yield* deflatedBlocks(entry, content, level, totals);
}

async function* deflatedBlocks(
  entry: ArchiveEntry,
  content: Content,
  level: number,
  totals?: Totals,
): AsyncGenerator<Job<Piece>> {
  let crc = 0;
  for await (const block of deflateInBlocks(promisedContent(entry, true, content), level, entry.size)) {
    const isFirst = block.size === block.bytes;
    const opens = isFirst ? { entry, deflated: true, totals } : undefined;
    crc = block.crc;
    yield job(block.bytes, block.result, (data) => ({ data, opens }));
  }
  if (totals && crc !== totals.crc32) throw changedWhileRead(entry, 'its content differs between two readings');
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

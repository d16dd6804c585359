// Lays the pieces of entries out as a zip file.
import { isUint8Array } from 'node:util/types';
import { inOrder } from './deflate.js';
import type { ArchiveEntry } from './entry.js';
import { gathered } from './gathered.js';
import type { ZipSettings } from './settings.js';
import { piecesOf, type Piece } from './zip-pieces.js';
import { ZipRecords } from './zip-records.js';
import { encoderOf, ZipReuse } from './zip-reuse.js';
import type { PackedEntry, ZipUpdate } from './zip-update.js';

export function encodeZip(
  entries: readonly ArchiveEntry[],
  { timestamp, level }: ZipSettings,
  mayLend: boolean,
): AsyncIterable<Uint8Array> {
  const pieces = inOrder(piecesOf(entries, { level, isHashing: false, reuse: undefined }));
  return gathered(layOut(pieces, new ZipRecords(timestamp), []), mayLend);
}

/** The same bytes, for which only the entries are compressed that an earlier zip does not hold. */
export async function* updateZip(
  entries: readonly ArchiveEntry[],
  { timestamp, level }: ZipSettings,
  mayLend: boolean,
  { earlier, onLayout }: ZipUpdate,
): AsyncGenerator<Uint8Array> {
  const encoder = await encoderOf(level);
  const reuse = earlier?.layout.encoder === encoder ? new ZipReuse(earlier, mayLend) : undefined;
  const packed: PackedEntry[] = [];
  try {
    const pieces = inOrder(piecesOf(entries, { level, isHashing: true, reuse }));
    yield* gathered(layOut(pieces, new ZipRecords(timestamp), packed), mayLend);
    await reuse?.verify();
  } finally {
    await reuse?.close();
  }
  onLayout({ encoder, entries: packed });
}

/** It adds each file whose digest is known to `packed`. */
async function* layOut(
  pieces: AsyncIterable<Piece>,
  records: ZipRecords,
  packed: PackedEntry[],
): AsyncGenerator<Uint8Array> {
  let offset = 0;
  let dataStart = 0;
  let open: Piece['opens'];
  const counted = (bytes: Uint8Array): Uint8Array => {
    offset += bytes.length;
    return bytes;
  };

  for await (const { data, opens, closes } of pieces) {
    if (opens) {
      yield counted(records.header(opens.entry, offset, opens.deflated, opens.totals));
      open = opens;
      dataStart = offset;
    }
    if (!isUint8Array(data)) for await (const chunk of data) yield counted(chunk);
    else if (data.length > 0) yield counted(data);
    if (!closes) continue;

    const { entry, deflated, totals } = open!;
    const { crc32, digest } = closes;
    const [uncompressedSize, compressedSize] = [entry.size, offset - dataStart];
    if (digest) {
      packed.push({ path: entry.path, digest, offset: dataStart, deflated, crc32, uncompressedSize, compressedSize });
    }
    if (!totals) yield counted(records.descriptor({ crc32, uncompressedSize, compressedSize }));
  }
  yield* records.directory(offset);
}

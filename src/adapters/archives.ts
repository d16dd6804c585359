import type { ArchiveEntry } from '../archives/entry.js';

/** Turns a list of entries into the bytes of an archive. It touches no file itself. */
export interface ArchiveAdapter {
  /** Encodes a zip file. `level` runs from 0 (stored) to 9. */
  zip(entries: readonly ArchiveEntry[], options: { timestamp: Date; level: number }): AsyncIterable<Uint8Array>;
  /** Encodes a tar file. */
  tar(
    entries: readonly ArchiveEntry[],
    options: { timestamp: Date; compression: 'none' | 'gzip' },
  ): AsyncIterable<Uint8Array>;
}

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

/** The library's own encoders, whose every option has a default. */
export interface ArchiveEncoders extends ArchiveAdapter {
  /** Encodes a zip file, by default at level 6, and dated `SOURCE_DATE_EPOCH` or else 1 February 1980. */
  zip(entries: readonly ArchiveEntry[], options?: { timestamp?: Date; level?: number }): AsyncIterable<Uint8Array>;
  /** Encodes a tar file, by default without compression, and dated as a zip is. */
  tar(
    entries: readonly ArchiveEntry[],
    options?: { timestamp?: Date; compression?: 'none' | 'gzip' },
  ): AsyncIterable<Uint8Array>;
}

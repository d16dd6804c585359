import type { ArchiveAdapter } from '../archives.js';
import { lendable } from '../../bytes/lent-chunks.js';

/** The encoders load on first use, so that a run which finds its archives up to date never pays for them. */
export function nodeArchives(): ArchiveAdapter {
  return {
    zip: (entries, options) =>
      lendable(async function* (mayLend) {
        yield* (await import('../../archives/zip.js')).encodeZip(entries, options, mayLend);
      }),
    tar: (entries, options) =>
      lendable(async function* (mayLend) {
        yield* (await import('../../archives/tar.js')).encodeTar(entries, options, mayLend);
      }),
  };
}

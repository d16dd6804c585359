import type { ArchiveAdapter } from '../archives.js';

/** The encoders load on first use, so that a run which finds its archives up to date never pays for them. */
export function nodeArchives(): ArchiveAdapter {
  return {
    async *zip(entries, options) {
      yield* (await import('./zip.js')).encodeZip(entries, options);
    },
    async *tar(entries, options) {
      yield* (await import('./tar.js')).encodeTar(entries, options);
    },
  };
}

import { checkEntries } from '../../archives/entry.js';
import { tarSettingsOf, zipSettingsOf } from '../../archives/settings.js';
import { UPDATE, type ZipUpdate } from '../../archives/zip-update.js';
import { lendable } from '../../bytes/lent-chunks.js';
import type { ArchiveEncoders } from '../archives.js';
import type { Environment } from '../environment.js';

/** The encoders load on first use, so that a run which finds its archives up to date never pays for them. */
export function nodeArchives(environment: Environment): ArchiveEncoders {
  return {
    zip(entries, options) {
      const members = checkEntries('archives.zip', entries);
      const settings = zipSettingsOf(options, environment.variables);
      const encode = (update?: ZipUpdate): AsyncIterable<Uint8Array> =>
        lendable(async function* (mayLend) {
          const { encodeZip, updateZip } = await import('../../archives/zip.js');
          yield* update ? updateZip(members, settings, mayLend, update) : encodeZip(members, settings, mayLend);
        });
      // Not enumerable, so that a stream which is spread from this one makes no offer.
      return Object.defineProperty(encode(), UPDATE, { value: encode });
    },
    tar(entries, options) {
      const members = checkEntries('archives.tar', entries);
      const settings = tarSettingsOf(options, environment.variables);
      return lendable(async function* (mayLend) {
        const { encodeTar } = await import('../../archives/tar.js');
        yield* encodeTar(members, settings, mayLend);
      });
    },
  };
}

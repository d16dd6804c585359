import type { ArchiveEncoders } from '../archives.js';
import type { ArchiveEntry } from '../../archives/entry.js';
import type { Environment } from '../environment.js';
import { nodeArchives } from '../node/archives.js';

/** Encodes real archives, and remembers what went into them. */
export interface MemoryArchives extends ArchiveEncoders {
  /** Every archive that was asked for so far, in order. */
  readonly requests: readonly {
    /** Which encoder was called. */
    readonly format: 'zip' | 'tar';
    /** The members, in their order in the archive. */
    readonly entries: readonly ArchiveEntry[];
  }[];
}

export function memoryArchives(environment: Environment): MemoryArchives {
  const encoder = nodeArchives(environment);
  const requests: MemoryArchives['requests'][number][] = [];
  return {
    requests,
    zip(entries, options) {
      requests.push({ format: 'zip', entries });
      return encoder.zip(entries, options);
    },
    tar(entries, options) {
      requests.push({ format: 'tar', entries });
      return encoder.tar(entries, options);
    },
  };
}

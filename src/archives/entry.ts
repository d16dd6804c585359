// The members of an archive, and the reading of their content.
import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { borrowed } from '../bytes/lent-chunks.js';

/** One member of an archive. */
export interface ArchiveEntry {
  /** The relative path, with `/` between its parts and none at its end. */
  readonly path: string;
  /** What the member is. */
  readonly type: 'file' | 'directory' | 'symlink';
  /** The permission bits. */
  readonly mode: number;
  /** The length of a file's content in bytes. */
  readonly size: number;
  /** The text of a symlink. */
  readonly linkTarget?: string;
  /** Reads a file's content from its start. It may be called more than once. */
  read(): AsyncIterable<Uint8Array>;
}

export interface ZipSettings {
  readonly timestamp: Date;
  /** From 0 (stored) to 9. */
  readonly level: number;
}

export interface TarSettings {
  readonly timestamp: Date;
  readonly compression: 'none' | 'gzip';
}

/** An entry's content, which fails rather than differ from the size that a header has promised. */
export async function* promisedContent(entry: ArchiveEntry, mayLend = false): AsyncGenerator<Uint8Array> {
  let length = 0;
  for await (const chunk of borrowed(entry.read(), mayLend)) {
    length += chunk.length;
    if (length > entry.size) break;
    yield chunk;
  }
  if (length !== entry.size) {
    throw changedWhileRead(entry, `it had ${entry.size} bytes, and now has ${length > entry.size ? 'more' : length}`);
  }
}

export function changedWhileRead(entry: ArchiveEntry, how: string): SlipwayError {
  return new SlipwayError(
    'FILE_CHANGED',
    `The source of ${show(entry.path)} changed while it was read: ${how}. Run again once nothing writes to it.`,
  );
}

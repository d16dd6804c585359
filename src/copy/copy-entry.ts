// The entries that a copy spec resolves to, and their content.
import type { ArchiveEntry } from '../archives/entry.js';
import { borrowed } from '../bytes/lent-chunks.js';
import type { WalkedEntry } from '../files/walk.js';

/** A file, folder or symlink that a copy spec resolves to. */
export interface CopyEntry extends ArchiveEntry {
  /** The absolute path that it comes from, unless its content was given or it is a folder that others imply. */
  readonly source?: string;
  /** The content, if it was given or filtered and so is not the source's. @internal */
  readonly content?: Uint8Array;
}

/** Reads a file that a search has found. */
export type SourceReader = (source: WalkedEntry) => AsyncIterable<Uint8Array>;

export const FILE_MODE = 0o644;
export const EXECUTABLE_MODE = 0o755;

export function contentEntry(path: string, content: Uint8Array, mode = FILE_MODE, source?: string): CopyEntry {
  return {
    path,
    type: 'file',
    mode,
    size: content.length,
    source,
    content,
    async *read() {
      yield content;
    },
  };
}

export function fileEntry(path: string, mode: number, source: WalkedEntry, read: SourceReader): CopyEntry {
  return { path, type: 'file', mode, size: source.stat.size, source: source.file, read: () => read(source) };
}

export function folderEntry(path: string, mode = EXECUTABLE_MODE, source?: string): CopyEntry {
  return { path, type: 'directory', mode, size: 0, source, read: nothing };
}

export function linkEntry(path: string, linkTarget: string, source: string | undefined): CopyEntry {
  return { path, type: 'symlink', mode: 0o777, size: 0, linkTarget, source, read: nothing };
}

async function* nothing(): AsyncGenerator<Uint8Array> {}

export async function readEntry(entry: Pick<CopyEntry, 'read'>): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of entry.read()) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Whether two streams hold the same bytes, however they are chunked. It stops reading at the first difference. */
export async function sameBytes(first: AsyncIterable<Uint8Array>, second: AsyncIterable<Uint8Array>): Promise<boolean> {
  const others = borrowed(second)[Symbol.asyncIterator]();
  let other: Uint8Array = new Uint8Array();

  /** Fills `other` again if it is used up. */
  async function hasMore(): Promise<boolean> {
    while (other.length === 0) {
      const next = await others.next();
      if (next.done) return false;
      other = next.value;
    }
    return true;
  }

  try {
    for await (let chunk of borrowed(first)) {
      while (chunk.length > 0) {
        if (!(await hasMore())) return false;
        const length = Math.min(chunk.length, other.length);
        if (Buffer.compare(chunk.subarray(0, length), other.subarray(0, length)) !== 0) return false;
        chunk = chunk.subarray(length);
        other = other.subarray(length);
      }
    }
    return !(await hasMore());
  } finally {
    await others.return?.();
  }
}

// The format of a cache entry. It is gzip of a header line, the manifest as a line of JSON, and then the bytes of each
// file in the manifest's order.
import type { FileSystem } from '../../adapters/file-system.js';
import { createHasher } from '../../bytes/digest.js';
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { childPath } from '../../files/paths.js';
import type { Output } from '../outputs/outputs.js';

export const HEADER = 'slipway-cache-entry 1';

/** The table of contents of an entry. */
export interface Manifest {
  readonly key: string;
  /**
   * One list for each declared output: the output itself, with the path `''`, and then all below it, each folder before
   * its content. The list is empty if the output is missing.
   */
  readonly outputs: readonly (readonly ManifestItem[])[];
}

export type ManifestItem = DirectoryItem | FileItem | SymlinkItem;

interface Item {
  /** Relative to the output, with forward slashes. */
  readonly path: string;
  readonly mode: number;
}

interface DirectoryItem extends Item {
  readonly type: 'directory';
}

export interface FileItem extends Item {
  readonly type: 'file';
  readonly size: number;
  readonly sha256: string;
}

interface SymlinkItem extends Item {
  readonly type: 'symlink';
  readonly target: string;
}

/** The outputs of one task, which are packed into the entry with this key or restored from it. */
export interface CachedOutputs {
  readonly key: string;
  readonly outputs: readonly Output[];
  readonly fs: FileSystem;
  readonly platform: string;
  readonly signal: AbortSignal;
}

export interface PackedFile {
  /** The absolute path. */
  readonly file: string;
  readonly item: FileItem;
}

export function regularFilesOf(manifest: Manifest, outputs: readonly Output[]): PackedFile[] {
  return outputs.flatMap((output, index) => {
    const items = manifest.outputs[index]!.filter((item) => item.type === 'file');
    return items.map((item) => ({ file: childPath(output.path, item.path), item }));
  });
}

export function badEntry(why: string): SlipwayError {
  return new SlipwayError('BAD_CACHE_ENTRY', why);
}

/** Passes on the bytes of a file, and throws at their end unless they are what the manifest says. */
export async function* verified(
  chunks: AsyncIterable<Uint8Array>,
  item: FileItem,
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const hasher = createHasher();
  for await (const chunk of chunks) {
    signal.throwIfAborted();
    hasher.update(chunk);
    yield chunk;
  }
  if (hasher.digest('hex') !== item.sha256) {
    const name = item.path === '' ? 'an output' : show(item.path);
    throw badEntry(`the content of ${name} does not match its digest`);
  }
}

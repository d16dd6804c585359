// Replaces the outputs of a task with the content of a cache entry.
import type { FileSystem } from '../../adapters/file-system.js';
import { ByteReader } from '../../bytes/byte-reader.js';
import { gunzip } from '../../bytes/gzip-stream.js';
import { temporarySibling } from '../../files/atomic-write.js';
import { LinkKinds } from '../../files/link-kinds.js';
import { childPath } from '../../files/paths.js';
import { statThroughLinks } from '../../files/walk.js';
import {
  badEntry,
  HEADER,
  regularFilesOf,
  verified,
  type CachedOutputs,
  type Manifest,
  type ManifestItem,
} from './cache-entry.js';
import { checkManifest } from './check-manifest.js';
import { checkModes, hasWindowsModes, withUnixModes } from './entry-modes.js';

/** It leaves room for a longer version number. */
const MAX_HEADER_BYTES = HEADER.length + 8;
const MAX_MANIFEST_BYTES = 128 * 1024 ** 2;

/** One output, which is unpacked at `temporary` and then renamed to `target`. */
interface StagedOutput {
  readonly temporary: string;
  readonly target: string;
  readonly items: readonly ManifestItem[];
}

/** Is given the digest of each file that the entry holds, by its absolute path. */
export type BeforeReplacing = (digests: ReadonlyMap<string, string>) => Promise<void>;

/** The outputs are not touched until the whole entry has been unpacked beside them and checked. */
export async function restoreEntry(
  bytes: AsyncIterable<Uint8Array>,
  cached: CachedOutputs,
  { maxBytes, beforeReplacing }: { maxBytes: number; beforeReplacing: BeforeReplacing },
): Promise<void> {
  const { outputs, fs } = cached;
  const reader = new ByteReader(gunzip(bytes));
  const stagedOutputs: StagedOutput[] = [];
  try {
    const stored = await readManifest(reader, maxBytes);
    checkManifest(stored, cached, maxBytes);
    const manifest = hasWindowsModes(stored) ? withUnixModes(stored) : stored;
    checkModes(manifest);

    for (const [index, { path }] of outputs.entries()) {
      const target = await realPathIfExists(fs, path);
      stagedOutputs.push({ temporary: temporarySibling(target), target, items: manifest.outputs[index]! });
    }
    for (const staged of stagedOutputs) await unpack(reader, staged, cached);
    if (!(await reader.isAtEnd())) throw badEntry('it holds more than it lists');

    await beforeReplacing(new Map(regularFilesOf(manifest, outputs).map(({ file, item }) => [file, item.sha256])));
    for (const staged of stagedOutputs) await moveIntoPlace(fs, staged);
  } finally {
    await reader.close();
    for (const { temporary } of stagedOutputs) await fs.remove(temporary);
  }
}

async function readManifest(reader: ByteReader, maxBytes: number): Promise<Manifest> {
  const header = await reader.line(MAX_HEADER_BYTES);
  if (header !== HEADER) throw badEntry('it is in an unknown format');
  const json = await reader.line(Math.min(maxBytes, MAX_MANIFEST_BYTES));
  if (json === undefined) throw badEntry(`its manifest is cut short, or too large: maxEntryBytes is ${maxBytes}`);
  return JSON.parse(json) as Manifest;
}

/** An output that is a symlink stays one, and what it points to is replaced. */
async function realPathIfExists(fs: FileSystem, path: string): Promise<string> {
  return (await statThroughLinks(fs, path)) ? fs.realpath(path) : path;
}

async function unpack(
  reader: ByteReader,
  { temporary, target, items }: StagedOutput,
  { fs, signal }: CachedOutputs,
): Promise<void> {
  for (const item of items) {
    const path = childPath(temporary, item.path);
    if (item.type === 'directory') {
      await fs.mkdir(path);
    } else if (item.type === 'file') {
      await fs.writeFile(path, verified(reader.take(item.size), item, signal), { mode: item.mode });
    }
  }
  // Symlinks come last, so that nothing is written through one where the file system ignores case.
  const planned = items.map((item) => (item.type === 'symlink' ? { ...item, linkTarget: item.target } : item));
  const links = new LinkKinds(fs, target, planned);
  for (const item of items) {
    if (item.type !== 'symlink') continue;
    await fs.symlink(item.target, childPath(temporary, item.path), await links.kindOf(item.path));
  }
}

async function moveIntoPlace(fs: FileSystem, { temporary, target, items }: StagedOutput): Promise<void> {
  await fs.remove(target);
  if (items.length > 0) await fs.rename(temporary, target);
  // Folders get their modes last and from the inside out, because one may be read-only.
  for (const item of items.toReversed()) {
    if (item.type === 'directory') await fs.chmod(childPath(target, item.path), item.mode);
  }
}

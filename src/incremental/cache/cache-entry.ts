// A cache entry is gzip of: a line with the format's version, the manifest as a line of JSON, then each file's bytes in its order.
import { temporarySibling } from '../../files/atomic-write.js';
import { createHasher } from '../../bytes/digest.js';
import type { FileSystem } from '../../adapters/file-system.js';
import { gunzip, gzip } from '../../bytes/gzip-stream.js';
import { show } from '../../errors/describe.js';
import { childPath, isWithin, relativePath } from '../../files/paths.js';
import { statThroughLinks } from '../../files/walk.js';
import { ByteReader } from '../../bytes/byte-reader.js';
import { badEntry, checkManifest, type Manifest, type ManifestItem } from './cache-manifest.js';
import type { Output } from '../outputs/outputs.js';
import type { LiveFile } from '../fingerprints/workspace.js';

const HEADER = 'slipway-cache-entry 1';
const MAX_MANIFEST_BYTES = 128 * 1024 ** 2;
const COMPRESSED = /\.(zip|jar|war|gz|tgz|xz|zst|br|png|jpe?g|webp|woff2|mp4)$/i;

export function manifestOf(key: string, outputs: readonly Output[], states: readonly LiveFile[]): Manifest {
  const itemOf = (root: string, { file, stat, content }: LiveFile): ManifestItem => {
    const common = { path: relativePath(root, file), mode: stat.mode & 0o777 };
    if (stat.type === 'other') throw badEntry(`${show(file)} is not a file, a folder or a symlink`);
    if (stat.type === 'file') return { ...common, type: 'file', size: stat.size, sha256: content.slice(0, 64) };
    return stat.type === 'symlink'
      ? { ...common, type: 'symlink', target: content.slice('link '.length) }
      : { ...common, type: 'directory' };
  };
  for (const { path, type } of outputs) {
    const found = states.find((state) => state.file === path)?.stat.type;
    if (found && found !== type) {
      throw badEntry(
        `${show(path)} is declared as a ${type === 'file' ? 'file' : 'folder'}, but is none. Use outputs.dir for a folder, and outputs.file for a file`,
      );
    }
  }
  return {
    key,
    outputs: outputs.map(({ path }) =>
      states.filter((state) => isWithin(path, state.file)).map((state) => itemOf(path, state)),
    ),
  };
}

export function packEntry(
  fs: FileSystem,
  manifest: Manifest,
  outputs: readonly Output[],
  signal: AbortSignal,
): AsyncIterable<Uint8Array> {
  async function* content(): AsyncGenerator<Uint8Array> {
    yield Buffer.from(`${HEADER}\n${JSON.stringify(manifest)}\n`);
    for (const [index, items] of manifest.outputs.entries()) {
      for (const item of items) {
        if (item.type === 'file') {
          yield* verified(fs.readStream(childPath(outputs[index]!.path, item.path)), item, signal);
        }
      }
    }
  }
  let gain = 0;
  for (const [index, items] of manifest.outputs.entries()) {
    for (const item of items) {
      if (item.type === 'file') gain += COMPRESSED.test(item.path || outputs[index]!.path) ? -item.size : item.size;
    }
  }
  // Deflating an archive again would take as long as making it.
  return gzip(content(), gain > 0 ? 1 : 0);
}

/** Replaces the outputs with an entry's content. They are not touched until all of it has been unpacked beside them and checked. */
export async function restoreEntry(
  fs: FileSystem,
  bytes: AsyncIterable<Uint8Array>,
  key: string,
  outputs: readonly Output[],
  maxBytes: number,
  signal: AbortSignal,
): Promise<void> {
  const reader = new ByteReader(gunzip(bytes));
  const moves: { staged: string; target: string; items: readonly ManifestItem[] }[] = [];
  try {
    if ((await reader.line(HEADER.length + 8)) !== HEADER) throw badEntry('it is in an unknown format');
    const manifest = JSON.parse((await reader.line(MAX_MANIFEST_BYTES)) ?? 'null') as Manifest;
    checkManifest(manifest, key, outputs, maxBytes);
    for (const [index, { path }] of outputs.entries()) {
      const target = (await statThroughLinks(fs, path)) ? await fs.realpath(path) : path;
      const move = { staged: temporarySibling(target), target, items: manifest.outputs[index]! };
      moves.push(move);
      await unpack(fs, reader, move.items, move.staged, signal);
    }
    if (!(await reader.isAtEnd())) throw badEntry('it holds more than it lists');
    for (const { staged, target, items } of moves) {
      await fs.remove(target);
      if (items.length > 0) await fs.rename(staged, target);
      // Last and from the inside out, because a folder may be read-only.
      for (const item of items.toReversed()) {
        if (item.type === 'directory') await fs.chmod(childPath(target, item.path), item.mode);
      }
    }
  } finally {
    await reader.close();
    for (const { staged } of moves) await fs.remove(staged);
  }
}

async function unpack(
  fs: FileSystem,
  reader: ByteReader,
  items: readonly ManifestItem[],
  root: string,
  signal: AbortSignal,
): Promise<void> {
  for (const item of items) {
    if (item.type === 'directory') await fs.mkdir(childPath(root, item.path));
    if (item.type === 'file') {
      await fs.writeFile(childPath(root, item.path), verified(reader.take(item.size), item, signal), {
        mode: item.mode,
      });
    }
  }
  // Last, so that nothing is written through one where the file system ignores case.
  for (const item of items) if (item.type === 'symlink') await fs.symlink(item.target, childPath(root, item.path));
}

async function* verified(
  chunks: AsyncIterable<Uint8Array>,
  item: ManifestItem & { type: 'file' },
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const hasher = createHasher();
  for await (const chunk of chunks) {
    signal.throwIfAborted();
    hasher.update(chunk);
    yield chunk;
  }
  if (hasher.digest('hex') !== item.sha256) {
    throw badEntry(`the content of ${item.path === '' ? 'an output' : show(item.path)} does not match its digest`);
  }
}

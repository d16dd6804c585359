// Packs the outputs of a task into a cache entry.
import { gzip } from '../../bytes/gzip-stream.js';
import { show } from '../../errors/describe.js';
import { relativePath } from '../../files/paths.js';
import { digestIn, type LiveFile } from '../fingerprints/file-state.js';
import { OutputIndex, type Output } from '../outputs/outputs.js';
import {
  badEntry,
  HEADER,
  regularFilesOf,
  verified,
  type CachedOutputs,
  type Manifest,
  type ManifestItem,
  type PackedFile,
} from './cache-entry.js';
import { checkManifest } from './check-manifest.js';
import { checkModes, withUnixModes } from './entry-modes.js';

const ALREADY_COMPRESSED = /\.(zip|jar|war|gz|tgz|xz|zst|br|png|jpe?g|webp|woff2|mp4)$/i;

/** The bytes of an entry that holds `files`. It throws at once if a restore would refuse that entry. */
export function packEntry(
  files: readonly LiveFile[],
  cached: CachedOutputs,
  maxBytes: number,
): AsyncIterable<Uint8Array> {
  const { key, outputs, fs, signal } = cached;
  const index = new OutputIndex(outputs);
  const items = new Map(outputs.map((output): [Output, ManifestItem[]] => [output, []]));
  for (const file of files) {
    const output = index.holding(file.file)!;
    if (file.file === output.path) checkDeclaredType(output, file);
    items.get(output)!.push(itemOf(output, file));
  }
  const found: Manifest = { key, outputs: [...items.values()] };
  const manifest = cached.platform === 'win32' ? withUnixModes(found) : found;
  checkManifest(manifest, cached, maxBytes);
  checkModes(manifest);
  const packedFiles = regularFilesOf(manifest, outputs);

  async function* content(): AsyncGenerator<Uint8Array> {
    yield Buffer.from(`${HEADER}\n${JSON.stringify(manifest)}\n`);
    for (const { file, item } of packedFiles) yield* verified(fs.readStream(file), item, signal);
  }
  const level = isWorthCompressing(packedFiles) ? 1 : 0;
  return gzip(content(), level);
}

function checkDeclaredType({ path, type }: Output, { stat }: LiveFile): void {
  if (stat.type === type) return;
  throw badEntry(
    `${show(path)} is declared as a ${type === 'file' ? 'file' : 'folder'}, but is none. ` +
      'Use outputs.dir for a folder, and outputs.file for a file',
  );
}

function itemOf(output: Output, { file, stat, content }: LiveFile): ManifestItem {
  const path = relativePath(output.path, file);
  const mode = stat.mode & 0o777;
  switch (stat.type) {
    case 'directory':
      return { path, mode, type: 'directory' };
    case 'file':
      return { path, mode, type: 'file', size: stat.size, sha256: digestIn({ content }) };
    case 'symlink':
      return { path, mode, type: 'symlink', target: content.slice('link '.length) };
    case 'other':
      throw badEntry(`${show(file)} is not a file, a folder or a symlink`);
  }
}

/** Not if half of the bytes or more are compressed already: deflating an archive takes as long as making it. */
function isWorthCompressing(files: readonly PackedFile[]): boolean {
  let plainBytes = 0;
  let compressedBytes = 0;
  for (const { file, item } of files) {
    if (ALREADY_COMPRESSED.test(file)) compressedBytes += item.size;
    else plainBytes += item.size;
  }
  return plainBytes > compressedBytes;
}

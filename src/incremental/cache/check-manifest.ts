// The checks that keep a cache entry from writing outside the outputs of a task, or from filling the disk.
import { sep } from 'node:path';
import { isList } from '../../checks/values.js';
import { parentOf } from '../../copy/entry-paths.js';
import { show } from '../../errors/describe.js';
import type { Output } from '../outputs/outputs.js';
import { entryTooLarge } from './build-cache.js';
import { badEntry, type CachedOutputs, type Manifest, type ManifestItem } from './cache-entry.js';

/** What an item is taken to need at least, since an empty file or a folder takes room too. */
const BLOCK_BYTES = 512;
/** On Windows, these would start another path or name a stream, or be dropped from the end of a name. */
const SPECIAL_ON_WINDOWS = /[\\:]|[. ]$/;

/** The manifest may come from anywhere, and so be anything that JSON can hold. */
export function checkManifest(manifest: Manifest, { key, outputs }: CachedOutputs, maxBytes: number): void {
  if (manifest?.key !== key) throw badEntry('it belongs to another key');
  const lists = manifest.outputs;
  const hasListForEachOutput = isList(lists) && lists.length === outputs.length && lists.every(isList);
  if (!hasListForEachOutput) throw badEntry('it does not list the outputs of this task');

  for (const [index, output] of outputs.entries()) checkItems(lists[index]!, output);

  const itemBytes = lists.flat().reduce((sum, item) => sum + bytesOnDisk(item), 0);
  const bytes = Math.max(itemBytes, Buffer.byteLength(JSON.stringify(manifest)));
  if (bytes > maxBytes) throw entryTooLarge(`it holds ${bytes} bytes, and maxEntryBytes is ${maxBytes}`);
}

function checkItems(items: readonly ManifestItem[], output: Output): void {
  const typesSoFar = new Map<string, ManifestItem['type']>();
  const isInListedFolder = (path: string): boolean =>
    path.split('/').every(isPlainName) && typesSoFar.get(parentOf(path)) === 'directory';

  for (const item of items) {
    if (!isWellFormed(item)) throw badEntry(`it lists ${show(item)}`);
    const { path, type } = item;
    const hasItsPlace = path === '' ? type === output.type : isInListedFolder(path);
    if (!hasItsPlace || typesSoFar.has(path)) throw badEntry(`${show(path)} is not a path within the outputs`);
    if (type === 'symlink' && !linkStaysWithin(path, item.target)) {
      throw badEntry(`the symlink ${show(path)} points out of the outputs`);
    }
    typesSoFar.set(path, type);
  }
}

function isWellFormed(item: ManifestItem): boolean {
  if (typeof item?.path !== 'string' || !isPermissions(item.mode)) return false;
  if (item.type === 'file') return Number.isSafeInteger(item.size) && item.size >= 0 && typeof item.sha256 === 'string';
  if (item.type === 'symlink') return typeof item.target === 'string';
  return item.type === 'directory';
}

/** Whether a mode has the nine permission bits only, and so sets no user id. */
function isPermissions(mode: number): boolean {
  return Number.isInteger(mode) && mode >= 0 && mode <= 0o777;
}

function isPlainName(name: string): boolean {
  if (name === '' || name === '.' || name === '..' || name.includes('\0')) return false;
  return sep === '/' || !SPECIAL_ON_WINDOWS.test(name);
}

/** `..` may come first only: after a name, it could climb out of wherever another link leads. */
function linkStaysWithin(path: string, target: string): boolean {
  const withoutLastSlash = target.replace(/(?<=.)\/$/, '');
  const steps = withoutLastSlash.split('/').filter((step) => step !== '.');
  const climbs = steps.filter((step) => step === '..').length;
  const depth = path.split('/').length - 1;
  return climbs <= depth && steps.slice(climbs).every(isPlainName);
}

function bytesOnDisk(item: ManifestItem): number {
  return item.type === 'file' ? Math.max(item.size, BLOCK_BYTES) : BLOCK_BYTES;
}

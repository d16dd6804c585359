// The table of contents of a cache entry, and the checks that keep an entry from writing outside a task's outputs.
import { sep } from 'node:path';
import { isList } from '../../checks/values.js';
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { entryTooLarge } from './build-cache.js';
import type { Output } from '../outputs/outputs.js';

export type ManifestItem = { readonly path: string; readonly mode: number } & (
  | { readonly type: 'directory' }
  | { readonly type: 'file'; readonly size: number; readonly sha256: string }
  | { readonly type: 'symlink'; readonly target: string }
);

export interface Manifest {
  readonly key: string;
  /** For each declared output: itself, with the path `''`, then all below it, each folder before its content. Empty if it is missing. */
  readonly outputs: readonly (readonly ManifestItem[])[];
}

export function badEntry(why: string): SlipwayError {
  return new SlipwayError('BAD_CACHE_ENTRY', why);
}

/** The manifest may be anything that JSON can hold. */
export function checkManifest(manifest: Manifest, key: string, outputs: readonly Output[], maxBytes: number): void {
  if (manifest?.key !== key) throw badEntry('it belongs to another key');
  if (!isList(manifest.outputs) || manifest.outputs.length !== outputs.length || !manifest.outputs.every(isList)) {
    throw badEntry('it does not list the outputs of this task');
  }
  let bytes = 0;
  for (const [index, items] of manifest.outputs.entries()) {
    const types = new Map<string, string>();
    for (const item of items) {
      if (!isWellFormed(item)) throw badEntry(`it lists ${show(item)}`);
      const { path, type } = item;
      const parent = path.slice(0, Math.max(0, path.lastIndexOf('/')));
      const isPlaced =
        path === ''
          ? type === outputs[index]!.type
          : path.split('/').every(isPlainName) && types.get(parent) === 'directory';
      if (!isPlaced || types.has(path)) throw badEntry(`${show(path)} is not a path within the outputs`);
      if (type === 'symlink' && !staysWithin(path, item.target)) {
        throw badEntry(`the symlink ${show(path)} points out of the outputs`);
      }
      types.set(path, type);
      // An empty file or folder takes a block too.
      bytes += Math.max(type === 'file' ? item.size : 0, 512);
    }
  }
  if (bytes > maxBytes) throw entryTooLarge(`it holds ${bytes} bytes, and maxEntryBytes is ${maxBytes}`);
}

function isWellFormed(item: ManifestItem): boolean {
  if (typeof item?.path !== 'string' || !Number.isInteger(item.mode) || item.mode < 0 || item.mode > 0o777) {
    return false;
  }
  if (item.type === 'file') return Number.isSafeInteger(item.size) && item.size >= 0 && typeof item.sha256 === 'string';
  return item.type === 'symlink' ? typeof item.target === 'string' : item.type === 'directory';
}

function isPlainName(name: string): boolean {
  return (
    name !== '' && name !== '.' && name !== '..' && !name.includes('\0') && (sep === '/' || !/[\\:]|[. ]$/.test(name))
  );
}

/** `..` may come first only: after a name, it could climb out of wherever another link leads. */
function staysWithin(path: string, target: string): boolean {
  const parts = target
    .replace(/(?<=.)\/$/, '')
    .split('/')
    .filter((part) => part !== '.');
  const climbs = parts.filter((part) => part === '..').length;
  return climbs < path.split('/').length && parts.slice(climbs).every(isPlainName);
}

import { resolve } from 'node:path';
import { checkedFileSystem } from '../adapters/checked-file-system.js';
import type { FileSystem } from '../adapters/file-system.js';
import { invalidSetting } from '../checks/values.js';

/** A view of `fs` in which relative paths start at `dir`. */
export function rootedFileSystem(fs: FileSystem, dir: string): FileSystem {
  // Most paths are absolute already, and normalising each would cost a good part of a stat.
  const rooted = checkedFileSystem(fs, (path) => (path[0] === '/' && dir[0] === '/' ? path : resolve(dir, path)));
  return {
    ...rooted,
    async remove(path) {
      // An empty path, as from a variable that is not set, would resolve to the whole folder.
      if (path === '') throw invalidSetting('The path of fs.remove', 'a non-empty string', path);
      await rooted.remove(path);
    },
  };
}

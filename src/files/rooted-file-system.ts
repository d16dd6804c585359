import { resolve } from 'node:path';
import type { FileSystem } from '../adapters/file-system.js';

/** A view of `fs` in which relative paths start at `dir`. */
export function rootedFileSystem(fs: FileSystem, dir: string): FileSystem {
  // Most paths are absolute already, and normalising each would cost a good part of a stat.
  const at = (path: string): string => (path[0] === '/' && dir[0] === '/' ? path : resolve(dir, path));
  return {
    stat: (path) => fs.stat(at(path)),
    lstat: (path) => fs.lstat(at(path)),
    readdir: (path) => fs.readdir(at(path)),
    readFile: (path) => fs.readFile(at(path)),
    readText: (path) => fs.readText(at(path)),
    readStream: (path) => fs.readStream(at(path)),
    writeFile: (path, data, options) => fs.writeFile(at(path), data, options),
    copyFile: (from, to) => fs.copyFile(at(from), at(to)),
    mkdir: (path) => fs.mkdir(at(path)),
    remove: (path) => fs.remove(at(path)),
    rename: (from, to) => fs.rename(at(from), at(to)),
    chmod: (path, mode) => fs.chmod(at(path), mode),
    touch: (path) => fs.touch(at(path)),
    symlink: (target, path) => fs.symlink(target, at(path)),
    readlink: (path) => fs.readlink(at(path)),
    realpath: (path) => fs.realpath(at(path)),
    tryLock: (path) => fs.tryLock(at(path)),
    watch: (path, listener) => fs.watch(at(path), listener),
  };
}

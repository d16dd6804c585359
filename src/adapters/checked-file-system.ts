// Checks the arguments of a file system's operations, so that a wrong one is named before anything is changed.
import { fileURLToPath } from 'node:url';
import { isUint8Array } from 'node:util/types';
import { checkContent, type Content } from '../bytes/content.js';
import { invalidSetting } from '../checks/values.js';
import type { FileSystem } from './file-system.js';

type WriteOptions = Parameters<FileSystem['writeFile']>[2];

/** A view of `fs` that checks its arguments. `locate` may change each path on its way. */
export function checkedFileSystem(fs: FileSystem, locate = (path: string): string => path): FileSystem {
  const at = (operation: keyof FileSystem, path: string, role = 'path'): string =>
    locate(pathArgument(operation, path, role));

  return {
    stat: (path) => rejecting(() => fs.stat(at('stat', path))),
    lstat: (path) => rejecting(() => fs.lstat(at('lstat', path))),
    readdir: (path) => rejecting(() => fs.readdir(at('readdir', path))),
    readFile: (path) => rejecting(() => fs.readFile(at('readFile', path))),
    readText: (path) => rejecting(() => fs.readText(at('readText', path))),
    readStream: (path) => fs.readStream(at('readStream', path)),
    async writeFile(path, data, options) {
      const file = at('writeFile', path);
      checkContent('The data of fs.writeFile', data);
      await fs.writeFile(file, data, writeOptionsFor(data, options));
    },
    copyFile: (from, to) => rejecting(() => fs.copyFile(at('copyFile', from, 'source'), at('copyFile', to, 'target'))),
    mkdir: (path) => rejecting(() => fs.mkdir(at('mkdir', path))),
    remove: (path) => rejecting(() => fs.remove(at('remove', path))),
    rename: (from, to) => rejecting(() => fs.rename(at('rename', from, 'source'), at('rename', to, 'target'))),
    chmod: (path, mode) => rejecting(() => fs.chmod(at('chmod', path), modeArgument('chmod', mode))),
    touch: (path) => rejecting(() => fs.touch(at('touch', path))),
    async symlink(target, path, kind) {
      await fs.symlink(pathArgument('symlink', target, 'target'), at('symlink', path), linkKind(kind));
    },
    readlink: (path) => rejecting(() => fs.readlink(at('readlink', path))),
    realpath: (path) => rejecting(() => fs.realpath(at('realpath', path))),
    tryLock: (path) => rejecting(() => fs.tryLock(at('tryLock', path))),
    watch(path, listener, projectDir) {
      const folder = at('watch', path);
      if (typeof listener !== 'function') throw invalidSetting('The listener of fs.watch', 'a function', listener);
      return fs.watch(folder, listener, typeof projectDir === 'string' ? locate(projectDir) : undefined);
    },
  };
}

/** Turns a throw into a rejection. An async function would do so too, but adds promises to every stat of a build. */
function rejecting<T>(call: () => Promise<T>): Promise<T> {
  try {
    return call();
  } catch (error) {
    return Promise.reject(error as Error);
  }
}

function pathArgument(operation: keyof FileSystem, given: unknown, role: string): string {
  const path = typeof given === 'string' ? given : textOfPath(given);
  if (path !== undefined && !path.includes('\0')) return path;
  const expected = path === undefined ? 'a string' : 'free of NUL characters';
  throw invalidSetting(`The ${role} of fs.${operation}`, expected, given);
}

/** Node's own calls also take a `file:` URL or bytes. */
function textOfPath(path: unknown): string | undefined {
  try {
    if (path instanceof URL) return fileURLToPath(path);
    return isUint8Array(path) ? new TextDecoder('utf-8', { fatal: true }).decode(path) : undefined;
  } catch {
    return undefined;
  }
}

/** Node's own call also takes 'junction'. */
function linkKind(given: unknown): 'file' | 'dir' | undefined {
  if (given === 'dir' || given === 'junction') return 'dir';
  return given === 'file' ? given : undefined;
}

/** Node's own calls also take octal digits as text. */
function modeArgument(operation: keyof FileSystem, given: unknown): number {
  const mode = typeof given === 'string' && /^[0-7]+$/.test(given) ? parseInt(given, 8) : given;
  if (typeof mode === 'number' && Number.isInteger(mode) && mode >= 0 && mode < 2 ** 31) return mode;
  throw invalidSetting(`The mode of fs.${operation}`, 'permission bits, such as 0o755', given);
}

/** Of the options of Node's `writeFile`, those are refused that ask for another file than would be written. */
function writeOptionsFor(data: Content, options: WriteOptions | string | null): WriteOptions {
  if (options === undefined || options === null) return undefined;
  if (typeof options === 'string') return writeOptionsFor(data, { encoding: options } as WriteOptions);
  if (typeof options !== 'object') throw invalidSetting('The options of fs.writeFile', 'an object', options);

  const { mode, flag, encoding } = options as { mode?: number; flag?: unknown; encoding?: unknown };
  if (flag && flag !== 'w' && flag !== 'w+') {
    throw invalidSetting('The flag of fs.writeFile', 'left out, since it always replaces the content', flag);
  }
  if (typeof data === 'string' && typeof encoding === 'string' && !/^utf-?8$/i.test(encoding)) {
    throw invalidSetting('The encoding of fs.writeFile', 'UTF-8 (give bytes for any other)', encoding);
  }
  return mode === undefined ? options : { ...options, mode: modeArgument('writeFile', mode) };
}

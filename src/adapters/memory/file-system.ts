import { basename, dirname, resolve, sep } from 'node:path';
import { codeOf } from '../../errors/describe.js';
import type { Clock } from '../clock.js';
import type { Environment } from '../environment.js';
import type { FileStat, FileSystem } from '../file-system.js';
import { systemError, Tree, type Place, type TreeNode } from './tree.js';

/** A file system that lives in memory. A relative path starts at the environment's `cwd`. */
export interface MemoryFileSystem extends FileSystem {
  /**
   * Makes operations reject until the returned function is called. `decide` returns an error code, or `undefined` to let one pass.
   *
   * @example
   * ```ts
   * fs.injectErrors((operation, path) => (operation === 'writeFile' && path.includes('distributions') ? 'ENOSPC' : undefined));
   * ```
   */
  injectErrors(decide: (operation: keyof FileSystem, path: string) => string | undefined): () => void;
}

export function memoryFileSystem(clock: Clock, environment: Environment): MemoryFileSystem {
  const tree = new Tree(() => clock.now());
  const faults = new Set<(operation: keyof FileSystem, path: string) => string | undefined>();
  const watchers = new Set<{ folder: string; listener: (name: string) => void }>();
  const locks = new Set<string>();

  function notify(real: string): void {
    for (const { folder, listener } of [...watchers]) {
      if (folder === dirname(real) || folder === real) listener(basename(real));
    }
  }

  function locate(operation: keyof FileSystem, path: string, how: { follow?: boolean; create?: boolean }): Place {
    for (const decide of faults) {
      const code = decide(operation, path);
      if (code !== undefined) throw systemError(code, operation, path);
    }
    return tree.locate(operation, resolve(environment.cwd, path), how.follow ?? false, how.create ? notify : undefined);
  }

  function existing(operation: keyof FileSystem, path: string, follow = true): Place & { node: TreeNode } {
    const { node, ...place } = locate(operation, path, { follow });
    if (!node) throw systemError('ENOENT', operation, path);
    return { ...place, node };
  }

  function optional(operation: keyof FileSystem, path: string, follow: boolean): Place | undefined {
    try {
      return locate(operation, path, { follow });
    } catch (error) {
      if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
      throw error;
    }
  }

  function put(place: Place, node: TreeNode | undefined): void {
    if (node) place.folder.children.set(place.name, node);
    else place.folder.children.delete(place.name);
    tree.markChanged(place.folder, 'content');
    notify(place.real);
  }

  function bytes(operation: keyof FileSystem, path: string): Buffer {
    const { node } = existing(operation, path);
    if (node.type !== 'file') throw systemError('EISDIR', operation, path);
    return Buffer.concat(node.chunks);
  }

  async function write(
    operation: keyof FileSystem,
    path: string,
    data: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
    mode: number | undefined,
  ): Promise<void> {
    const place = locate(operation, path, { follow: true, create: true });
    const file = place.node ?? tree.create({ type: 'file', chunks: [] as Uint8Array[] }, 0o644);
    if (file.type !== 'file') throw systemError('EISDIR', operation, path);
    file.chunks = [];
    file.mode = mode ?? file.mode;
    if (!place.node) put(place, file);
    try {
      for await (const chunk of data) file.chunks.push(Buffer.from(chunk));
    } finally {
      tree.markChanged(file, 'content');
      notify(place.real);
    }
  }

  return {
    stat: async (path) => describe(optional('stat', path, true)?.node),
    lstat: async (path) => describe(optional('lstat', path, false)?.node),
    async readdir(path) {
      const { node } = existing('readdir', path);
      if (node.type !== 'directory') throw systemError('ENOTDIR', 'readdir', path);
      return [...node.children].map(([name, { type }]) => ({ name, type }));
    },
    readFile: async (path) => bytes('readFile', path),
    readText: async (path) => bytes('readText', path).toString(),
    async *readStream(path) {
      const content = bytes('readStream', path);
      if (content.length > 0) yield content;
    },
    writeFile: (path, data, options) =>
      write(
        'writeFile',
        path,
        typeof data === 'string' || data instanceof Uint8Array ? [Buffer.from(data)] : data,
        options?.mode,
      ),
    copyFile: async (from, to) =>
      write('copyFile', to, [bytes('copyFile', from)], existing('copyFile', from).node.mode),
    async mkdir(path) {
      const place = locate('mkdir', path, { follow: true, create: true });
      if (!place.node) put(place, tree.create({ type: 'directory', children: new Map() }, 0o755));
      else if (place.node.type !== 'directory') throw systemError('EEXIST', 'mkdir', path);
    },
    async remove(path) {
      const place = optional('remove', path, false);
      if (place?.node) put(place, undefined);
    },
    async rename(from, to) {
      const source = existing('rename', from, false);
      const target = locate('rename', to, { create: true });
      if (target.node === source.node) return;
      if (target.real.startsWith(source.real + sep)) throw systemError('EINVAL', 'rename', to);
      const refusal = target.node && cannotReplace(target.node, source.node);
      if (refusal) throw systemError(refusal, 'rename', to);
      tree.markChanged(source.node, 'metadata');
      put(source, undefined);
      put(target, source.node);
    },
    async chmod(path, mode) {
      const { node, real } = existing('chmod', path);
      node.mode = mode;
      tree.markChanged(node, 'metadata');
      notify(real);
    },
    async touch(path) {
      const { node, real } = existing('touch', path);
      tree.markChanged(node, 'content');
      notify(real);
    },
    async symlink(target, path) {
      const place = locate('symlink', path, { create: true });
      if (place.node) throw systemError('EEXIST', 'symlink', path);
      put(place, tree.create({ type: 'symlink', target }, 0o777));
    },
    async readlink(path) {
      const { node } = existing('readlink', path, false);
      if (node.type !== 'symlink') throw systemError('EINVAL', 'readlink', path);
      return node.target;
    },
    realpath: async (path) => existing('realpath', path).real,
    async tryLock(path) {
      const { real } = locate('tryLock', path, { create: true });
      if (locks.has(real)) return undefined;
      locks.add(real);
      return async () => void locks.delete(real);
    },
    watch(path, listener) {
      const watcher = { folder: existing('watch', path).real, listener };
      watchers.add(watcher);
      return () => void watchers.delete(watcher);
    },
    injectErrors(decide) {
      faults.add(decide);
      return () => void faults.delete(decide);
    },
  };
}

function describe(node: TreeNode | undefined): FileStat | undefined {
  if (!node) return undefined;
  const size = node.type === 'file' ? node.chunks.reduce((sum, chunk) => sum + chunk.length, 0) : 0;
  return {
    type: node.type,
    size,
    mode: node.mode,
    mtimeMs: node.mtimeMs,
    ctimeMs: node.ctimeMs,
    dev: 1,
    ino: node.ino,
  };
}

function cannotReplace(old: TreeNode, replacement: TreeNode): string | undefined {
  if (old.type !== 'directory') return replacement.type === 'directory' ? 'ENOTDIR' : undefined;
  if (replacement.type !== 'directory') return 'EISDIR';
  return old.children.size > 0 ? 'ENOTEMPTY' : undefined;
}

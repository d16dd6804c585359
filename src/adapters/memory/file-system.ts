import { sep } from 'node:path';
import { bytesOf, isTextOrBytes, type Content } from '../../bytes/content.js';
import { checkCallback } from '../../checks/values.js';
import { checkedFileSystem } from '../checked-file-system.js';
import type { Clock } from '../clock.js';
import type { Environment } from '../environment.js';
import type { DirectoryEntry, FileStat, FileSystem } from '../file-system.js';
import { MemoryDisk, type FileCall } from './disk.js';
import { systemError } from './system-error.js';
import type { TreeNode } from './tree.js';

/** A file system that lives in memory. A relative path starts at the environment's `cwd`. */
export interface MemoryFileSystem extends FileSystem {
  /**
   * Makes operations reject until the returned function is called.
   * `decide` returns an error code, or `undefined` to let one pass.
   *
   * @example
   * ```ts
   * fs.injectErrors((operation, path) => (operation === 'writeFile' && path.endsWith('.txt') ? 'ENOSPC' : undefined));
   * ```
   */
  injectErrors(decide: (operation: keyof FileSystem, path: string) => string | undefined): () => void;
}

interface NewFile {
  readonly data: Content;
  readonly mode: number | undefined;
}

export function memoryFileSystem(clock: Clock, environment: Environment): MemoryFileSystem {
  const disk = new MemoryDisk(clock, environment);
  return {
    ...checkedFileSystem(operationsOn(disk)),
    injectErrors: (decide) => addUntilCalled(disk.faults, checkCallback('fs.injectErrors', decide)),
  };
}

function operationsOn(disk: MemoryDisk): FileSystem {
  return {
    stat: async (path) => describe(disk.optional({ operation: 'stat', path }, { follow: true })?.node),
    lstat: async (path) => describe(disk.optional({ operation: 'lstat', path }, { follow: false })?.node),
    readdir: async (path) => list(disk, { operation: 'readdir', path }),
    readFile: async (path) => read(disk, { operation: 'readFile', path }).data,
    readText: async (path) => read(disk, { operation: 'readText', path }).data.toString(),
    async *readStream(path) {
      const { data } = read(disk, { operation: 'readStream', path });
      if (data.length > 0) yield data;
    },
    writeFile: (path, data, options) => write(disk, { operation: 'writeFile', path }, { data, mode: options?.mode }),
    async copyFile(from, to) {
      const call = { operation: 'copyFile', path: from, dest: to } as const;
      await write(disk, call, read(disk, call));
    },
    mkdir: async (path) => makeFolder(disk, { operation: 'mkdir', path }),
    async remove(path) {
      const place = disk.optional({ operation: 'remove', path }, { follow: false });
      if (place?.node) disk.unlink(place);
    },
    rename: async (from, to) => move(disk, from, to),
    async chmod(path, mode) {
      const { node, real } = disk.existing({ operation: 'chmod', path });
      node.mode = mode;
      disk.changed(node, real, 'metadata');
    },
    async touch(path) {
      const { node, real } = disk.existing({ operation: 'touch', path });
      disk.changed(node, real, 'content');
    },
    symlink: async (target, path) => makeLink(disk, { operation: 'symlink', path }, target),
    readlink: async (path) => readLink(disk, { operation: 'readlink', path }),
    realpath: async (path) => disk.existing({ operation: 'realpath', path }).real,
    tryLock: async (path) => lock(disk, { operation: 'tryLock', path }),
    watch(path, listener) {
      const folder = disk.existing({ operation: 'watch', path }).real;
      return addUntilCalled(disk.watchers, { folder, listener });
    },
  };
}

function describe(node: TreeNode | undefined): FileStat | undefined {
  if (!node) return undefined;
  const { type, mode, mtimeMs, ctimeMs, ino } = node;
  const size = node.type === 'file' ? node.chunks.reduce((sum, chunk) => sum + chunk.length, 0) : 0;
  return { type, size, mode, mtimeMs, ctimeMs, dev: 1, ino };
}

function list(disk: MemoryDisk, call: FileCall): DirectoryEntry[] {
  const { node } = disk.existing(call);
  if (node.type !== 'directory') throw systemError('ENOTDIR', call);
  return [...node.children].map(([name, { type }]) => ({ name, type }));
}

function read(disk: MemoryDisk, call: FileCall): { data: Buffer; mode: number } {
  const { node } = disk.existing(call);
  if (node.type !== 'file') throw systemError('EISDIR', call);
  return { data: Buffer.concat(node.chunks), mode: node.mode };
}

async function write(disk: MemoryDisk, call: FileCall, { data, mode }: NewFile): Promise<void> {
  // Bytes are copied at once, since the caller may go on to change them.
  const chunks = isTextOrBytes(data) ? [Buffer.from(data)] : data;
  const place = disk.locate(call, { follow: true, create: true, path: call.dest });
  const file = place.node ?? disk.tree.newFile();
  if (file.type !== 'file') throw systemError('EISDIR', call);

  file.chunks = [];
  file.mode = mode ?? file.mode;
  if (!place.node) disk.put(place, file);
  try {
    for await (const chunk of chunks) {
      file.chunks.push(Buffer.from(bytesOf('Each chunk of the data of fs.writeFile', chunk)));
    }
  } finally {
    disk.changed(file, place.real, 'content');
  }
}

function makeFolder(disk: MemoryDisk, call: FileCall): void {
  const place = disk.locate(call, { follow: true, create: true });
  if (!place.node) disk.put(place, disk.tree.newFolder());
  else if (place.node.type !== 'directory') throw systemError('EEXIST', call);
}

function move(disk: MemoryDisk, from: string, to: string): void {
  const call = { operation: 'rename', path: from, dest: to } as const;
  const source = disk.existing(call, { follow: false });
  const target = disk.locate(call, { follow: false, create: true, path: to });
  if (target.node === source.node) return;

  const isIntoItself = target.real.startsWith(source.real + sep);
  if (isIntoItself) throw systemError('EINVAL', call);
  const refusal = target.node && refusalToReplace(target.node, source.node);
  if (refusal) throw systemError(refusal, call);

  disk.tree.markChanged(source.node, 'metadata');
  disk.unlink(source);
  disk.put(target, source.node);
}

/** The error code, if a rename may not put `replacement` in the place of `old`. */
function refusalToReplace(old: TreeNode, replacement: TreeNode): string | undefined {
  if (old.type !== 'directory') return replacement.type === 'directory' ? 'ENOTDIR' : undefined;
  if (replacement.type !== 'directory') return 'EISDIR';
  return old.children.size > 0 ? 'ENOTEMPTY' : undefined;
}

function makeLink(disk: MemoryDisk, call: FileCall, target: string): void {
  const place = disk.locate(call, { follow: false, create: true });
  if (place.node) throw systemError('EEXIST', call);
  disk.put(place, disk.tree.newSymlink(target));
}

function readLink(disk: MemoryDisk, call: FileCall): string {
  const { node } = disk.existing(call, { follow: false });
  if (node.type !== 'symlink') throw systemError('EINVAL', call);
  return node.target;
}

function lock(disk: MemoryDisk, call: FileCall): (() => Promise<void>) | undefined {
  const { real } = disk.locate(call, { follow: false, create: true });
  if (disk.locks.has(real)) return undefined;
  const release = addUntilCalled(disk.locks, real);
  return async () => release();
}

/** Adds an item to a set, and gives the function that takes it out again. */
function addUntilCalled<T>(set: Set<T>, item: T): () => void {
  set.add(item);
  return () => {
    set.delete(item);
  };
}

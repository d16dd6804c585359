// Metadata and small files use the synchronous calls, which cost a third of fs/promises, in slices that yield to the event loop.
import type { Dirent, Stats } from 'node:fs';
import { dirname, sep } from 'node:path';
import { codeOf } from '../../errors/describe.js';
import type { FileStat, FileSystem, FileType } from '../file-system.js';
import { borrowed, lendable } from '../../bytes/lent-chunks.js';
import { timeSlicer } from '../time-slice.js';
import { tryLock } from './lock.js';

const fs = process.getBuiltinModule('node:fs');

/** The most that one synchronous call reads or writes. */
const CHUNK = 1024 * 1024;
const SEPARATOR = Buffer.from(sep);
const AS_TEXT = { encoding: 'utf8' } as const;
const MAY_BE_MISSING = { throwIfNoEntry: false } as const;

export function nodeFileSystem(): FileSystem {
  const pause = timeSlicer();
  /** Chunks to lend that no stream is using. */
  const spare: Buffer[] = [];
  function step<T>(call: () => T): Promise<T> {
    try {
      return pause()?.then(call) ?? Promise.resolve(call());
    } catch (error) {
      return Promise.reject(error as Error);
    }
  }

  async function readFile(path: string): Promise<Buffer> {
    return (
      (await step(() => (fs.statSync(path).size <= CHUNK ? fs.readFileSync(path) : undefined))) ??
      fs.promises.readFile(path)
    );
  }

  async function* readChunks(path: string, mayLend: boolean): AsyncGenerator<Uint8Array> {
    const fd = await step(() => fs.openSync(path, 'r'));
    const reused = mayLend ? (spare.pop() ?? Buffer.allocUnsafe(CHUNK)) : undefined;
    try {
      // One byte more than is expected, so that a file that has grown shows it.
      for (let expected = fs.fstatSync(fd).size; ; await pause()) {
        const buffer = reused ?? Buffer.allocUnsafe(expected < 0 ? CHUNK : Math.min(CHUNK, expected + 1));
        const length = fs.readSync(fd, buffer);
        if (length === 0) return;
        yield buffer.subarray(0, length);
        expected -= length;
        if (expected === 0 && length < buffer.length) return;
      }
    } finally {
      if (reused && spare.length < 2) spare.push(reused);
      fs.closeSync(fd);
    }
  }

  async function remove(path: string): Promise<void> {
    const stat = await step(() => describe(fs.lstatSync, path));
    if (stat) await removeEntry(Buffer.from(path), stat.type);
  }

  async function removeEntry(path: Buffer, type: FileType): Promise<void> {
    try {
      if (type !== 'directory') return await step(() => fs.unlinkSync(path));
      // Names stay bytes, because one that is not UTF-8 would not survive decoding.
      for (const entry of await step(() => fs.readdirSync(path, { withFileTypes: true, encoding: 'buffer' }))) {
        await removeEntry(Buffer.concat([path, SEPARATOR, entry.name]), typeOf(entry));
      }
      fs.rmdirSync(path);
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw error;
    }
  }

  return {
    stat: (path) => step(() => describe(fs.statSync, path)),
    lstat: (path) => step(() => describe(fs.lstatSync, path)),
    readdir: (path) =>
      step(() =>
        fs.readdirSync(path, { withFileTypes: true }).map((entry) => ({ name: entry.name, type: typeOf(entry) })),
      ),
    readFile,
    // Decoding takes longer than reading, and cannot be sliced.
    readText: (path) => step(() => fs.readFileSync(path, AS_TEXT)),
    readStream: (path) => lendable((mayLend) => readChunks(path, mayLend)),
    async writeFile(path, data, options) {
      const chunks =
        typeof data === 'string' ? [Buffer.from(data)] : data instanceof Uint8Array ? [data] : borrowed(data);
      const fd = await step(() => withParent(path, () => fs.openSync(path, 'w', options?.mode)));
      try {
        if (options?.mode !== undefined) fs.fchmodSync(fd, options.mode);
        for await (const chunk of chunks) {
          for (let done = 0; done < chunk.length; await pause()) {
            done += fs.writeSync(fd, chunk, done, Math.min(CHUNK, chunk.length - done));
          }
        }
      } finally {
        fs.closeSync(fd);
      }
    },
    async copyFile(from, to) {
      const { size } = await step(() => fs.statSync(from));
      if (size <= CHUNK) return withParent(to, () => fs.copyFileSync(from, to));
      fs.mkdirSync(dirname(to), { recursive: true });
      return fs.promises.copyFile(from, to, fs.constants.COPYFILE_FICLONE);
    },
    mkdir: (path) => step(() => void fs.mkdirSync(path, { recursive: true })),
    remove,
    rename: (from, to) => step(() => withParent(to, () => fs.renameSync(from, to))),
    chmod: (path, mode) => step(() => fs.chmodSync(path, mode)),
    touch: (path) => step(() => fs.utimesSync(path, new Date(), new Date())),
    symlink: (target, path) => step(() => withParent(path, () => fs.symlinkSync(target, path))),
    readlink: (path) => step(() => fs.readlinkSync(path)),
    realpath: (path) => step(() => fs.realpathSync.native(path)),
    tryLock,
    watch(path, listener) {
      const watcher = fs.watch(path, (_event, name) => listener(name ?? undefined));
      watcher.on('error', () => listener(undefined));
      return () => watcher.close();
    },
  };
}

function withParent<T>(path: string, create: () => T): T {
  try {
    return create();
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
    fs.mkdirSync(dirname(path), { recursive: true });
    return create();
  }
}

function describe(stat: typeof fs.statSync, path: string): FileStat | undefined {
  try {
    const found = stat(path, MAY_BE_MISSING);
    return (
      found && {
        type: typeOf(found),
        size: found.size,
        mode: found.mode & 0o7777,
        mtimeMs: found.mtimeMs,
        ctimeMs: found.ctimeMs,
        dev: found.dev,
        ino: found.ino,
      }
    );
  } catch (error) {
    if (codeOf(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

function typeOf(entry: Stats | Dirent<string | Buffer>): FileType {
  if (entry.isFile()) return 'file';
  if (entry.isDirectory()) return 'directory';
  return entry.isSymbolicLink() ? 'symlink' : 'other';
}

// The real disk. Metadata and small files use the synchronous calls, which cost a third of fs/promises,
// in slices that yield to the event loop.
import type { Dirent, Stats } from 'node:fs';
import { dirname } from 'node:path';
import { bytesOf, chunksOf, isTextOrBytes, type Content } from '../../bytes/content.js';
import { WholeStream } from '../../bytes/whole.js';
import { codeOf } from '../../errors/describe.js';
import { checkedFileSystem } from '../checked-file-system.js';
import type { DirectoryEntry, FileStat, FileSystem, FileType } from '../file-system.js';
import { timeSlicer } from '../time-slice.js';
import { FolderWatchers } from './folder-watchers.js';
import { tryLock } from './lock.js';
import { isWindows } from './platform.js';
import { removeTree } from './remove-tree.js';
import { makeLink, outlastingHolds, portableLinkText } from './windows-files.js';

const fs = process.getBuiltinModule('node:fs');

/** The most that one synchronous call reads or writes. */
const CHUNK = 1024 * 1024;
const MOST_SPARE_CHUNKS = 2;
const AS_TEXT = { encoding: 'utf8' } as const;
const MAY_BE_MISSING = { throwIfNoEntry: false } as const;

export function nodeFileSystem(): FileSystem {
  const disk = new SlicedDisk();
  const watchers = new FolderWatchers();
  return checkedFileSystem({
    stat: (path) => disk.step(() => describe(fs.statSync, path)),
    lstat: (path) => disk.step(() => describe(fs.lstatSync, path)),
    readdir: (path) => disk.step(() => list(path)),
    readFile: (path) => disk.readFile(path),
    // Decoding takes longer than reading, and cannot be sliced.
    readText: (path) => disk.step(() => fs.readFileSync(path, AS_TEXT)),
    readStream: (path) =>
      new WholeStream(
        (mayLend) => disk.readChunks(path, mayLend),
        (size) => disk.step(() => readUpTo(path, size + 1)),
      ),
    writeFile: (path, data, options) => disk.writeFile(path, data, options?.mode),
    copyFile: (from, to) => disk.copyFile(from, to),
    mkdir: (path) => disk.step(() => makeFolder(path)),
    remove: (path) => disk.remove(path),
    rename: (from, to) => disk.replace(to, () => withParent(to, () => fs.renameSync(from, to))),
    chmod: (path, mode) => disk.step(() => fs.chmodSync(path, mode)),
    touch: (path) => disk.step(() => fs.utimesSync(path, new Date(), new Date())),
    symlink: (target, path, kind) => disk.step(() => withParent(path, () => makeLink(target, path, kind))),
    readlink: (path) => disk.step(() => portableLinkText(fs.readlinkSync(path))),
    realpath: (path) => disk.step(() => fs.realpathSync.native(path)),
    tryLock,
    watch: (path, listener, projectDir) => watchers.watch(path, listener, projectDir),
  });
}

/** Makes synchronous calls in slices of time, and has the operations that take several such calls. */
class SlicedDisk {
  readonly #pause = timeSlicer();
  /** Chunks to lend that no stream is using. */
  readonly #spare: Buffer[] = [];

  /** Makes one call: at once, or after a turn of the event loop if the slice is used up. */
  step<T>(call: () => T): Promise<T> {
    try {
      return this.#pause()?.then(call) ?? Promise.resolve(call());
    } catch (error) {
      return Promise.reject(error as Error);
    }
  }

  /** Makes a call that puts something in place of `path`. */
  replace(path: string, call: () => void): Promise<void> {
    return isWindows() ? outlastingHolds('replace', path, () => this.step(call)) : this.step(call);
  }

  async readFile(path: string): Promise<Buffer> {
    const small = await this.step(() => (fs.statSync(path).size <= CHUNK ? fs.readFileSync(path) : undefined));
    return small ?? fs.promises.readFile(path);
  }

  async *readChunks(path: string, mayLend: boolean): AsyncGenerator<Uint8Array> {
    const descriptor = await this.step(() => fs.openSync(path, 'r'));
    const lent = mayLend ? (this.#spare.pop() ?? Buffer.allocUnsafe(CHUNK)) : undefined;
    try {
      let expected = fs.fstatSync(descriptor).size;
      while (true) {
        const buffer = lent ?? bufferFor(expected);
        const length = fs.readSync(descriptor, buffer);
        if (length === 0) return;
        yield buffer.subarray(0, length);

        expected -= length;
        const endedAsExpected = expected === 0 && length < buffer.length;
        if (endedAsExpected) return;
        await this.#pause();
      }
    } finally {
      if (lent && this.#spare.length < MOST_SPARE_CHUNKS) this.#spare.push(lent);
      fs.closeSync(descriptor);
    }
  }

  writeFile(path: string, data: Content, mode?: number): Promise<void> {
    const isSmall = isTextOrBytes(data) && data.length <= CHUNK;
    return isSmall ? this.step(() => writeAtOnce(path, data, mode)) : this.#writeInSlices(path, data, mode);
  }

  async #writeInSlices(path: string, data: Content, mode?: number): Promise<void> {
    const descriptor = await this.step(() => openToWrite(path, mode));
    try {
      if (mode !== undefined) fs.fchmodSync(descriptor, mode);
      for await (const chunk of chunksOf(data)) {
        const bytes = bytesOf('Each chunk of the data of fs.writeFile', chunk);
        let written = 0;
        while (written < bytes.length) {
          written += fs.writeSync(descriptor, bytes, written, Math.min(CHUNK, bytes.length - written));
          await this.#pause();
        }
      }
    } finally {
      fs.closeSync(descriptor);
    }
  }

  async copyFile(from: string, to: string): Promise<void> {
    const { size } = await this.step(() => fs.statSync(from));
    if (size <= CHUNK) return withParent(to, () => fs.copyFileSync(from, to));
    makeFolder(dirname(to));
    return fs.promises.copyFile(from, to, fs.constants.COPYFILE_FICLONE);
  }

  async remove(path: string): Promise<void> {
    const stat = await this.step(() => describe(fs.lstatSync, path));
    if (!stat) return;
    await removeTree({ path: Buffer.from(path), isFolder: stat.type === 'directory' }, (call) => this.step(call));
  }
}

function readUpTo(path: string, most: number): Buffer {
  const buffer = Buffer.allocUnsafe(most);
  const descriptor = fs.openSync(path, 'r');
  try {
    let length = 0;
    while (true) {
      const count = fs.readSync(descriptor, buffer, length, most - length, null);
      length += count;
      // A reading that stops one byte short has met the expected end.
      if (count === 0 || length >= most - 1) return buffer.subarray(0, length);
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

function openToWrite(path: string, mode: number | undefined): number {
  return withParent(path, () => fs.openSync(path, 'w', mode));
}

function writeAtOnce(path: string, data: string | Uint8Array, mode: number | undefined): void {
  const descriptor = openToWrite(path, mode);
  try {
    if (mode !== undefined) fs.fchmodSync(descriptor, mode);
    fs.writeFileSync(descriptor, data);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Has room for one byte more than is expected, so that a file that has grown shows it. */
function bufferFor(expected: number): Buffer {
  const hasGrown = expected < 0;
  return Buffer.allocUnsafe(hasGrown ? CHUNK : Math.min(CHUNK, expected + 1));
}

function list(path: string): DirectoryEntry[] {
  return fs.readdirSync(path, { withFileTypes: true }).map((entry) => ({ name: entry.name, type: typeOf(entry) }));
}

function makeFolder(path: string): void {
  fs.mkdirSync(path, { recursive: true });
}

/** The parent folder most often exists, so it is made only after `create` has failed for the lack of it. */
function withParent<T>(path: string, create: () => T): T {
  try {
    return create();
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
    makeFolder(dirname(path));
    return create();
  }
}

function describe(stat: typeof fs.statSync, path: string): FileStat | undefined {
  try {
    const found = stat(path, MAY_BE_MISSING);
    if (!found) return undefined;
    const { size, mode, mtimeMs, ctimeMs, dev, ino } = found;
    return { type: typeOf(found), size, mode: mode & 0o7777, mtimeMs, ctimeMs, dev, ino };
  } catch (error) {
    if (codeOf(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

function typeOf(entry: Stats | Dirent): FileType {
  if (entry.isFile()) return 'file';
  if (entry.isDirectory()) return 'directory';
  return entry.isSymbolicLink() ? 'symlink' : 'other';
}

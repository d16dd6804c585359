// What is known of the content of files. Copy specs, fingerprints and the records of outputs all ask here, so that a
// file is read once. A digest holds for as long as the file keeps the metadata that it had when it was read.
import type { FileStat, FileSystem } from '../../adapters/file-system.js';
import { digestOf, digestOfStream } from '../../bytes/digest.js';
import { HashedStream } from '../../bytes/hashed-stream.js';
import { readWhole, SMALL } from '../../bytes/whole.js';
import { codeOf } from '../../errors/describe.js';
import type { Cancellation } from '../../files/walk.js';
import type { DiskClock } from './disk-clock.js';
import { byPath, contentOf, digestIn, isStampedWith, stampOf, UNREAD, VIEWED } from './file-state.js';
import type { FileState, FoundFile, LiveFile } from './file-state.js';
import { OwnWrites } from './own-writes.js';

type Known = Omit<FileState, 'path'> & { readonly stat?: FileStat };

export class FileIndex {
  readonly ownWrites: OwnWrites;
  readonly #fs: FileSystem;
  readonly #clock: DiskClock;
  /** By absolute path. It holds settled files only. */
  #known = new Map<string, Known>();
  #knownEarlier = new Map<string, Known>();

  constructor(fs: FileSystem, clock: DiskClock) {
    this.#fs = fs;
    this.#clock = clock;
    this.ownWrites = new OwnWrites(clock);
  }

  /**
   * Finds what each path holds. A file is read unless the index or `recorded` has it with the same metadata.
   * One that has vanished is left out.
   */
  async statesOf(
    found: readonly FoundFile[],
    recorded: readonly FileState[],
    signal: Cancellation,
  ): Promise<LiveFile[]> {
    const recordedAt = finderIn(recorded);
    const known = found.map(({ path, file, stat }, index) => this.#lookUp(file, stat, recordedAt(path, index)));
    if (known.includes(undefined)) await this.#settle(found.filter((_, index) => !known[index]));

    const states: LiveFile[] = [];
    for (const [index, foundFile] of found.entries()) {
      const state = known[index] ?? (await this.#read(foundFile, signal));
      if (state) states.push(liveFile(foundFile, state));
    }
    return states;
  }

  /**
   * The same for files that are about to be read anyway. Those in which a later edit is sure to show are left
   * {@link UNREAD}, to be hashed as they pass.
   */
  async statesBeforeReading(found: readonly FoundFile[], signal: Cancellation): Promise<LiveFile[]> {
    await this.#settle(found);
    const states: LiveFile[] = [];
    for (const foundFile of found) {
      const { file, stat } = foundFile;
      const canWait = stat.type === 'file' && this.#clock.isSettled(stat);
      const state = canWait
        ? { content: UNREAD, stamp: stampOf(stat) }
        : (this.#lookUp(file, stat) ?? (await this.#read(foundFile, signal)));
      if (state) states.push(liveFile(foundFile, state));
    }
    return states;
  }

  /** Takes in what a record has shown to be still true. */
  learn(states: readonly LiveFile[]): void {
    for (const state of states) {
      if (state.stamp !== '' && tellsBytes(state)) this.#known.set(state.file, state);
    }
  }

  /** The SHA-256 of a regular file, if that takes no reading. */
  knownDigestOf(file: string, stat: FileStat): string | undefined {
    const known = this.#lookUp(file, stat);
    return known && digestIn(known);
  }

  /**
   * The content of a regular file, from which the index learns if someone reads it to its end.
   * The file is not opened before then, since its digest may be all that is wanted.
   */
  track(file: string, stat: FileStat, fs: FileSystem): HashedStream {
    const digest = this.knownDigestOf(file, stat);
    const isNews = digest === undefined && this.#clock.isSettled(stat);
    const onDigest = isNews ? (passed: string) => this.#note(file, stat, passed) : undefined;
    return new HashedStream(() => fs.readStream(file), { size: stat.size, digest, onDigest });
  }

  /** Drops the files that nobody has asked about since the last call. A long watch meets ever new names. */
  forgetUnused(): void {
    this.#knownEarlier = this.#known;
    this.#known = new Map();
  }

  #lookUp(file: string, stat: FileStat, recorded?: FileState): Known | undefined {
    if (stat.type === 'directory' || stat.type === 'other') return { content: stat.type, stamp: '' };
    if (stat.type === 'symlink') return undefined;
    if (recorded && tellsBytes(recorded) && isStampedWith(recorded, stat)) return recorded;

    const known = this.#known.get(file) ?? this.#knownEarlier.get(file);
    if (known && isStampedWith(known, stat)) {
      this.#known.set(file, known);
      return known;
    }
    const written = this.ownWrites.takeDigest(file, stat);
    return written === undefined ? undefined : this.#note(file, stat, written);
  }

  /** Reads the clock, if that may show that it has moved past the last change of some of the files. */
  async #settle(files: readonly FoundFile[]): Promise<void> {
    const isRecent = ({ stat }: FoundFile): boolean => stat.type === 'file' && !this.#clock.isSettled(stat);
    if (files.some(isRecent)) await this.#clock.readNextTick();
  }

  async #read({ file, stat }: FoundFile, signal: Cancellation): Promise<Known | undefined> {
    signal.throwIfAborted();
    try {
      if (stat.type === 'symlink') return { content: `link ${await this.#fs.readlink(file)}`, stamp: '' };
      // Another task may read the clock meanwhile, which says nothing of what this reading saw.
      const isSettled = this.#clock.isSettled(stat);
      const digest = await this.#digestOf(file, stat.size);
      return isSettled ? this.#note(file, stat, digest) : { content: contentOf(digest, stat), stamp: '' };
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
      throw error;
    }
  }

  /** A file that has grown since it was listed is read again, to its end. */
  async #digestOf(file: string, size: number): Promise<string> {
    const small = size <= SMALL ? await readWhole(this.#fs.readStream(file), size) : undefined;
    return small && small.length <= size ? digestOf(small) : digestOfStream(this.#fs.readStream(file));
  }

  #note(file: string, stat: FileStat, digest: string): Known {
    const known = { content: contentOf(digest, stat), stamp: stampOf(stat), stat };
    this.#known.set(file, known);
    return known;
  }
}

function tellsBytes({ content }: FileState): boolean {
  return content !== UNREAD && !content.startsWith(VIEWED);
}

function liveFile({ path, file, stat, portableName }: FoundFile, { content, stamp }: Known): LiveFile {
  return { path, file, stat, portableName, content, stamp };
}

/** Looks files up in an earlier listing. Mostly nothing has moved, and so no map is needed. */
function finderIn(known: readonly FileState[]): (path: string, index: number) => FileState | undefined {
  let map: Map<string, FileState> | undefined;
  return (path, index) => {
    if (known[index]?.path === path) return known[index];
    map ??= byPath(known);
    return map.get(path);
  };
}

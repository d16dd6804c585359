// A root project's folder during one run: where its state is saved, and what its files hold.
import { join, resolve } from 'node:path';
import { digestOfStream } from '../../bytes/digest.js';
import type { FileStat, FileSystem } from '../../adapters/file-system.js';
import { codeOf } from '../../errors/describe.js';
import { realLocation, type Cancellation } from '../../files/walk.js';

/** A path that exists. */
export interface FoundFile {
  /** As it is saved and shown: relative to the workspace if it lies within it. */
  readonly path: string;
  /** The absolute path. */
  readonly file: string;
  readonly stat: FileStat;
  /** An input's name in a cache key, which holds no absolute path. */
  readonly portableName?: string;
}

/** What a path held at one moment. */
export interface FileState {
  readonly path: string;
  /** A file's SHA-256 and execute bits, a symlink's text, or the type of anything else. */
  readonly content: string;
  /** The metadata for which `content` holds. Empty if the file could have changed again without changing it. */
  readonly stamp: string;
}

export type LiveFile = FoundFile & FileState;

export const DIRECTORY = 'directory';

export function stampOf({ size, mode, mtimeMs, ctimeMs, ino }: FileStat): string {
  return `${size} ${mode} ${mtimeMs} ${ctimeMs} ${ino}`;
}

export function byPath<T extends FileState>(states: Iterable<T>): Map<string, T> {
  const map = new Map<string, T>();
  for (const state of states) map.set(state.path, state);
  return map;
}

export class Workspace {
  readonly stateDir: string;
  /** So that one task's outputs are not read again as the next one's inputs. */
  readonly #hashed = new Map<string, FileState>();
  readonly #realFolders = new Map<string, Promise<string>>();
  /** A file of our own, as last touched. It tells the time on the file system's clock. */
  #now: FileStat | undefined;

  constructor(
    readonly fs: FileSystem,
    readonly dir: string,
  ) {
    this.stateDir = join(dir, '.slipway');
  }

  /** Where one of the library's own folders really is. It is asked once in a run. */
  realFolder(path: string): Promise<string> {
    if (!this.#realFolders.has(path)) this.#realFolders.set(path, realLocation(this.fs, resolve(this.dir, path)));
    return this.#realFolders.get(path)!;
  }

  /**
   * Finds what each path holds. A file is read unless `known` has it with the same metadata.
   * One that has vanished is left out.
   */
  async statesOf(found: readonly FoundFile[], known: readonly FileState[], signal: Cancellation): Promise<LiveFile[]> {
    const states: LiveFile[] = [];
    const knownAt = finderIn(known);
    let isClockFresh = false;
    for (const [index, { path, file, stat, portableName }] of found.entries()) {
      let state = this.#unchanged(stat, knownAt(path, index)) ?? this.#unchanged(stat, this.#hashed.get(path));
      if (!state) {
        signal.throwIfAborted();
        if (stat.type === 'file' && !isClockFresh && !this.#isSettled(stat)) {
          await this.#readClock();
          isClockFresh = true;
        }
        state = await this.#read({ path, file, stat });
      }
      if (state) states.push({ path, file, stat, portableName, content: state.content, stamp: state.stamp });
    }
    return states;
  }

  #unchanged(stat: FileStat, state: FileState | undefined): FileState | undefined {
    return state && stat.type === 'file' && state.stamp === stampOf(stat) ? state : undefined;
  }

  async #read({ path, file, stat }: FoundFile): Promise<FileState | undefined> {
    const isSettled = stat.type === 'file' && this.#isSettled(stat);
    const content = await this.#contentOf(file, stat);
    if (content === undefined) return undefined;

    const state = { path, content, stamp: isSettled ? stampOf(stat) : '' };
    if (isSettled) this.#hashed.set(path, state);
    return state;
  }

  /** Whether a later edit is sure to get another change time. One in the same tick of the clock would not. */
  #isSettled(stat: FileStat): boolean {
    return this.#now !== undefined && stat.ctimeMs + tickMsOf(stat, this.#now) < this.#now.ctimeMs;
  }

  async #readClock(): Promise<void> {
    const marker = join(this.stateDir, '.gitignore');
    try {
      await this.fs.touch(marker).catch(() => this.fs.writeFile(marker, '*\n'));
      this.#now = await this.fs.stat(marker);
    } catch {
      // In a folder that cannot be written to, files are simply read every time.
    }
  }

  async #contentOf(file: string, { type, mode }: FileStat): Promise<string | undefined> {
    try {
      if (type === 'symlink') return `link ${await this.fs.readlink(file)}`;
      if (type !== 'file') return type;
      return (await digestOfStream(this.fs.readStream(file))) + executeMarkOf(mode);
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
      throw error;
    }
  }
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

/** How coarse a file's clock may be, beside the one that `reference` was stamped by. */
function tickMsOf(stat: FileStat, reference: FileStat): number {
  const hasWholeSeconds = stat.ctimeMs % 1000 === 0;
  if (hasWholeSeconds) return 2000;
  return stat.dev === reference.dev ? 0 : 20;
}

/** Which of the other execute bits are set depends on the umask of a checkout. */
function executeMarkOf(mode: number): string {
  if (mode & 0o100) return ' x';
  return mode & 0o011 ? ' o' : '';
}

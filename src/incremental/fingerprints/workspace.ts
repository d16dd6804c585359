// A root project's folder during one run: where its state is saved, and what its files hold.
import { join } from 'node:path';
import { digestOfStream } from '../../bytes/digest.js';
import type { FileStat, FileSystem } from '../../adapters/file-system.js';
import { codeOf } from '../../errors/describe.js';
import type { Cancellation } from '../../files/walk.js';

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
  /** A file of our own, as last touched. It tells the time on the file system's clock. */
  #now: FileStat | undefined;

  constructor(
    readonly fs: FileSystem,
    readonly dir: string,
  ) {
    this.stateDir = join(dir, '.slipway');
  }

  /** Finds what each path holds. A file is read unless `known` has it with the same metadata; one that has vanished is left out. */
  async statesOf(found: readonly FoundFile[], known: readonly FileState[], signal: Cancellation): Promise<LiveFile[]> {
    const states: LiveFile[] = [];
    let knownByPath: Map<string, FileState> | undefined;
    let isClockFresh = false;
    for (let index = 0; index < found.length; index++) {
      const { path, file, stat, portableName } = found[index]!;
      const stamp = stat.type === 'file' ? stampOf(stat) : '';
      let state = known[index]?.path === path ? known[index] : (knownByPath ??= byPath(known)).get(path);
      if (state?.stamp !== stamp) state = this.#hashed.get(path);
      if (stamp === '' || state?.stamp !== stamp) {
        signal.throwIfAborted();
        if (stamp !== '' && !isClockFresh && !this.#isSettled(stat)) isClockFresh = await this.#readClock();
        const isSettled = stamp !== '' && this.#isSettled(stat);
        const content = stat.type === 'directory' ? DIRECTORY : await this.#contentOf(file, stat);
        if (content === undefined) continue;
        state = { path, content, stamp: isSettled ? stamp : '' };
        if (isSettled) this.#hashed.set(path, state);
      }
      states.push({ path, file, stat, portableName, content: state.content, stamp: state.stamp });
    }
    return states;
  }

  /** Whether a later edit is sure to get another change time. One in the same tick of the file system's clock would not. */
  #isSettled({ ctimeMs, dev }: FileStat): boolean {
    if (!this.#now) return false;
    const margin = ctimeMs % 1000 === 0 ? 2000 : dev === this.#now.dev ? 0 : 20;
    return ctimeMs + margin < this.#now.ctimeMs;
  }

  async #readClock(): Promise<true> {
    const marker = join(this.stateDir, '.gitignore');
    try {
      await this.fs.touch(marker).catch(() => this.fs.writeFile(marker, '*\n'));
      this.#now = await this.fs.stat(marker);
    } catch {
      // In a folder that cannot be written to, files are simply read every time.
    }
    return true;
  }

  async #contentOf(file: string, { type, mode }: FileStat): Promise<string | undefined> {
    try {
      if (type === 'symlink') return `link ${await this.fs.readlink(file)}`;
      if (type !== 'file') return type;
      // Which of the other execute bits are set depends on the umask of a checkout.
      return (await digestOfStream(this.fs.readStream(file))) + (mode & 0o100 ? ' x' : mode & 0o011 ? ' o' : '');
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
      throw error;
    }
  }
}

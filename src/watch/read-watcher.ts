// Watches whatever is read through a file system. Each watch starts before its read, so no change falls between.
import { basename, dirname, join, relative, resolve } from 'node:path';
import type { FileSystem } from '../adapters/file-system.js';
import { codeOf, messageOf } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { ancestorsOf } from '../files/paths.js';

const OUT_OF_REACH = ['ENOENT', 'ENOTDIR', 'EACCES', 'EPERM', 'ELOOP'];
const MOST_LINKS = 40;

interface Watched {
  /** The names that matter; `undefined` if the folder was listed, so that all do. */
  names: Set<string> | undefined;
  stop: (() => void) | undefined;
}

export class ReadWatcher {
  readonly #folders = new Map<string, Watched>();
  readonly #onChange: (path: string) => void;
  #isClosed = false;
  /** Set if a folder exists but cannot be watched. */
  failure: SlipwayError | undefined;

  constructor(onChange: (path: string) => void) {
    this.#onChange = onChange;
  }

  get isEmpty(): boolean {
    return this.#folders.size === 0;
  }

  /** A view of `fs`, whose relative paths start at `dir`, that watches what is read while `isRecording()`. */
  record(fs: FileSystem, dir: string, isRecording: () => boolean): FileSystem {
    const watching =
      <T>(read: (path: string) => Promise<T>, isListing = false) =>
      async (path: string): Promise<T> => {
        if (isRecording()) await this.#watchThroughLinks(fs, resolve(dir, path), isListing);
        return read(path);
      };
    const readStream = watching(async (path) => fs.readStream(path));
    return {
      ...fs,
      stat: watching((path) => fs.stat(path)),
      lstat: watching((path) => fs.lstat(path)),
      readdir: watching((path) => fs.readdir(path), true),
      readFile: watching((path) => fs.readFile(path)),
      readText: watching((path) => fs.readText(path)),
      async *readStream(path) {
        yield* await readStream(path);
      },
    };
  }

  close(): void {
    this.#isClosed = true;
    for (const { stop } of this.#folders.values()) stop?.();
    this.#folders.clear();
  }

  async #watchThroughLinks(fs: FileSystem, path: string, isListing: boolean): Promise<void> {
    this.#watch(fs, path, isListing);
    const real = await fs.realpath(path).catch(() => undefined);
    if (real === path) return;
    if (real !== undefined) this.#watch(fs, real, false);

    // A link that leads nowhere, or to another link, is followed by hand, since any path on the way may come back.
    const isWholeWayInDoubt = real === undefined;
    let step: string | undefined = path;
    for (let hops = 0; step !== undefined && hops < MOST_LINKS; hops++) {
      step = await throughFirstLink(fs, isWholeWayInDoubt ? [step, ...ancestorsOf(step)] : [step]).catch(
        () => undefined,
      );
      if (step !== undefined) this.#watch(fs, step, false);
    }
  }

  /** Watches a path's name in each folder above it too: those may be missing, or be replaced by a rename. */
  #watch(fs: FileSystem, path: string, isListing: boolean): void {
    if (this.#isClosed) return;
    const parent = dirname(path);
    if (parent !== path) {
      if (!this.#folders.has(parent)) this.#watch(fs, parent, false);
      this.#folder(fs, parent).names?.add(basename(path));
    }
    if (isListing) this.#folder(fs, path).names = undefined;
  }

  #folder(fs: FileSystem, folder: string): Watched {
    const watched = this.#folders.get(folder) ?? { names: new Set<string>(), stop: undefined };
    this.#folders.set(folder, watched);
    try {
      watched.stop ??= fs.watch(folder, (name) => {
        if (name === undefined || (watched.names?.has(name) ?? true)) this.#onChange(join(folder, name ?? ''));
      });
    } catch (error) {
      if (!OUT_OF_REACH.includes(codeOf(error) as string)) {
        const message = `Cannot watch '${folder}': ${messageOf(error)}`;
        this.failure ??= new SlipwayError('WATCH_FAILED', message, { cause: error });
      }
    }
    return watched;
  }
}

/** `steps` are a path and perhaps the folders above it. Gives where it leads, if the first that exists is a link. */
async function throughFirstLink(fs: FileSystem, steps: readonly string[]): Promise<string | undefined> {
  for (const step of steps) {
    const stat = await fs.lstat(step);
    if (!stat) continue;
    if (stat.type !== 'symlink') return undefined;
    return resolve(await fs.realpath(dirname(step)), await fs.readlink(step), relative(step, steps[0]!));
  }
  return undefined;
}

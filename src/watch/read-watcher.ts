// Watches whatever is read through a file system. Each watch starts before its read, so no change falls between.
import { dirname, relative, resolve } from 'node:path';
import type { FileSystem } from '../adapters/file-system.js';
import { ancestorsOf } from '../files/paths.js';
import type { Place, WatchedTree } from './watched-tree.js';

const MOST_LINKS = 40;
/** A path that `resolve` would change. */
const UNTIDY = /^[^/]|\/\.{0,2}(\/|$)/;

/** A view of `fs`, whose relative paths start at `dir`, that adds to `tree` what is read while `isRecording()`. */
export function watchingReads(
  fs: FileSystem,
  tree: WatchedTree,
  { dir, isRecording }: { dir: string; isRecording: () => boolean },
): FileSystem {
  /** Each gives the place whose links matter to the read. */
  const target = (path: string): Place => tree.add(fs, path);
  function listing(path: string): Place {
    const folder = target(path);
    tree.list(folder);
    return folder;
  }
  function nameInFolder(path: string): Place {
    const folder = target(dirname(path));
    if (!folder.isListed) target(path);
    return folder;
  }

  function watching<T>(
    watch: (path: string) => Place,
    read: (path: string) => Promise<T>,
  ): (path: string) => Promise<T> {
    return (path) => {
      // What is no path is refused by the read.
      if (!isRecording() || typeof path !== 'string' || path.includes('\0')) return read(path);
      const place = watch(UNTIDY.test(path) ? resolve(dir, path) : path);
      return place.isFollowed ? read(path) : followLinks(tree, place).then(() => read(path));
    };
  }

  const readStream = watching(target, async (path) => fs.readStream(path));
  return {
    ...fs,
    stat: watching(target, (path) => fs.stat(path)),
    lstat: watching(nameInFolder, (path) => fs.lstat(path)),
    readdir: watching(listing, (path) => fs.readdir(path)),
    readFile: watching(target, (path) => fs.readFile(path)),
    readText: watching(target, (path) => fs.readText(path)),
    readStream: (path) => (isRecording() ? afterwards(() => readStream(path)) : fs.readStream(path)),
  };
}

async function* afterwards(open: () => Promise<AsyncIterable<Uint8Array>>): AsyncGenerator<Uint8Array> {
  yield* await open();
}

async function followLinks(tree: WatchedTree, place: Place): Promise<void> {
  const { fs, path } = place;
  // An event meanwhile takes this back.
  place.isFollowed = true;
  const real = await fs.realpath(path).catch(() => undefined);
  if (real === path) return tree.follow(place, []);

  // Each link on the way is followed by hand, since any of them may be changed, and a missing target may come back.
  const steps = real === undefined ? [] : [real];
  let step: string | undefined = path;
  for (let hops = 0; step !== undefined && hops < MOST_LINKS; hops++) {
    step = await throughLastLink(fs, step).catch(() => undefined);
    if (step !== undefined) steps.push(step);
  }
  tree.follow(place, steps);
}

/** Where a path leads if the link nearest to its end is followed, and nothing if it has none. */
async function throughLastLink(fs: FileSystem, path: string): Promise<string | undefined> {
  for (const step of [path, ...ancestorsOf(path)]) {
    if ((await fs.lstat(step))?.type !== 'symlink') continue;
    return resolve(await fs.realpath(dirname(step)), await fs.readlink(step), relative(step, path));
  }
  return undefined;
}

// Searches a folder for a task's inputs or sources. What the task or the library writes is left out, however the path
// to it is spelt or linked.
import { basename, dirname, join } from 'node:path';
import type { FileSystem } from '../adapters/file-system.js';
import { isTemporary } from './atomic-write.js';
import { withoutCacheFiles } from './cache-folder.js';
import { ancestorsOf, childPath, isWithin, relativePath } from './paths.js';
import { selectsPath, type Matcher } from './patterns.js';
import { realLocation, walk, type Cancellation, type Visit, type WalkedEntry } from './walk.js';

/** Where a task and the library write. */
export interface WrittenPlaces {
  /** As they are declared. */
  readonly outputs: readonly string[];
  /** The real paths of the library's own folders, such as the saved state. */
  readonly scratch: readonly string[];
  /** The real paths of the folders of the run's build caches. */
  readonly caches: readonly string[];
}

/** An output that a search came upon and left out. */
export interface Shadow {
  readonly output: string;
  /** The path by which the search would have selected a file in the output, if it would have. */
  sourceOf(file: string): string | undefined;
}

interface SearchOptions {
  readonly followSymlinks: boolean;
  readonly matcher: Matcher | undefined;
  /** Whether an output is searched after all if an include spells its path out. */
  readonly entersNamedOutputs?: boolean;
}

export interface Found {
  readonly entries: WalkedEntry[];
  readonly shadows: Shadow[];
  /** The paths below the root of the folders that lead to a written place, and so may be of the build's making. */
  readonly ways: ReadonlySet<string>;
}

export class SourceSearch {
  readonly #fs: FileSystem;
  readonly #places: () => Promise<WrittenPlaces>;
  readonly #signal: Cancellation;
  #realPlaces: Promise<RealPlaces> | undefined;

  constructor(fs: FileSystem, places: () => Promise<WrittenPlaces>, signal: Cancellation) {
    this.#fs = fs;
    this.#places = places;
    this.#signal = signal;
  }

  async below(root: string, { followSymlinks, matcher, entersNamedOutputs }: SearchOptions): Promise<Found> {
    const fs = this.#fs;
    this.#realPlaces ??= this.#places().then((places) => realPlacesOf(fs, places));
    const places = await this.#realPlaces;
    const { outputs, scratch, caches } = places;
    const realRoot = await realLocation(fs, root);
    const shadows: Shadow[] = [];
    const ways = new Set<string>();

    // A root within such a place was named by the user, who wants it read.
    const isLeftOut = (place: string): boolean =>
      (outputs.has(place) || scratch.has(place)) && !isWithin(place, realRoot);

    function skip(visit: Visit): boolean {
      const { path, name, real, isDirectory, isThroughLink } = visit;
      if (isTemporary(name)) return true;
      if (isDirectory && places.isOnTheWay(real)) ways.add(path);

      const place = isThroughLink ? [real, ...ancestorsOf(real)].find(isLeftOut) : real;
      if (place === undefined || !isLeftOut(place)) return false;
      const output = outputs.get(place);
      if (output === undefined) return true;
      if (entersNamedOutputs && matcher?.names(path)) return false;
      shadows.push(shadowOf(output, childPath(output, relativePath(place, real)), visit, matcher));
      return true;
    }

    const sift = withoutCacheFiles(fs, caches);
    const entries = await walk(fs, root, { followSymlinks, matcher, realRoot, skip, sift, signal: this.#signal });
    return { entries, shadows, ways };
  }
}

interface RealPlaces {
  /** From the real path to the declared one. */
  readonly outputs: ReadonlyMap<string, string>;
  readonly scratch: ReadonlySet<string>;
  readonly caches: readonly string[];
  /** Whether a folder lies above one of them. */
  isOnTheWay(folder: string): boolean;
}

async function realPlacesOf(fs: FileSystem, places: WrittenPlaces): Promise<RealPlaces> {
  const outputs = new Map<string, string>();
  for (const output of places.outputs) {
    const real = await realLocation(fs, output);
    outputs.set(real, output);
    // An output that is a link is left out both where it leads and as a link.
    if (real !== output) outputs.set(join(await realLocation(fs, dirname(output)), basename(output)), output);
  }
  const { caches } = places;
  const scratch = new Set(places.scratch);
  let ways: Set<string> | undefined;
  function isOnTheWay(folder: string): boolean {
    ways ??= new Set([...outputs.keys(), ...scratch, ...caches].flatMap(ancestorsOf));
    return ways.has(folder);
  }
  return { outputs, scratch, caches, isOnTheWay };
}

/** The search's visit was to `part` of the output. */
function shadowOf(output: string, part: string, visit: Visit, matcher: Matcher | undefined): Shadow {
  function sourceOf(file: string): string | undefined {
    if (!isWithin(part, file)) return undefined;
    const below = relativePath(part, file);
    const isSelected = selectsPath(matcher, below === '' ? visit.path : `${visit.path}/${below}`);
    return isSelected ? childPath(visit.file, below) : undefined;
  }
  return { output, sourceOf };
}

// What packaging itself writes. A folder of sources may hold that too, and each release would then hold the one before.
import { dirname } from 'node:path';
import type { FileSystem } from '../../adapters/file-system.js';
import { ancestorsOf, childPath } from '../../files/paths.js';
import type { FileDetails } from '../../files/patterns.js';
import { realLocation } from '../../files/walk.js';

/** An absolute path with all below it, or with `holds`, only some of what lies directly in that folder. */
export interface OutputPlace {
  readonly path: string;
  readonly holds?: (file: FileDetails) => boolean;
}

/** Judges the paths below one folder. */
export interface OutputFilter {
  readonly isOutput: (file: FileDetails) => boolean;
  /** Whether a folder may be there only for the sake of outputs. */
  readonly isOnTheWay: (folder: FileDetails) => boolean;
}

const NEVER_SOURCES = ['.git', '.slipway'];

export class BuildOutputs {
  readonly #fs: FileSystem;
  readonly #find: () => Promise<OutputPlace[]>;
  #places: Promise<OutputPlace[]> | undefined;

  constructor(fs: FileSystem, find: () => Promise<OutputPlace[]>) {
    this.#fs = fs;
    this.#find = find;
  }

  async below(root: string): Promise<OutputFilter> {
    this.#places ??= this.#realPlaces();
    const places = await this.#places;
    const whole = new Set(places.filter(({ holds }) => !holds).map(({ path }) => path));
    const partial = places.filter(({ holds }) => holds);
    const ways = new Set(places.flatMap(({ path }) => [path, ...ancestorsOf(path)]));
    const realRoot = await realLocation(this.#fs, root);

    function isOutput(file: FileDetails): boolean {
      const real = childPath(realRoot, file.path);
      if (NEVER_SOURCES.includes(file.name) || whole.has(real)) return true;
      const folder = dirname(real);
      return partial.some(({ path, holds }) => path === folder && holds!(file));
    }
    return { isOutput, isOnTheWay: ({ path }) => ways.has(childPath(realRoot, path)) };
  }

  async #realPlaces(): Promise<OutputPlace[]> {
    const found = await this.#find();
    const places = found.map(async ({ path, holds }) => ({ path: await realLocation(this.#fs, path), holds }));
    return Promise.all(places);
  }
}

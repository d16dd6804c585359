// The paths that a watch cares about, as a tree. A folder is watched if it was listed, or if a path in it matters.
import { basename, dirname } from 'node:path';
import type { FileSystem } from '../adapters/file-system.js';
import { codeOf, messageOf } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { childPath } from '../files/paths.js';

const OUT_OF_REACH = ['ENOENT', 'ENOTDIR', 'EACCES', 'EPERM', 'ELOOP'];

export class Place {
  readonly children = new Map<string, Place>();
  /** The paths that this one leads through or to, if a link is on its way; and the reverse. */
  readonly leadsTo = new Set<Place>();
  readonly reachedFrom = new Set<Place>();
  /** Whether `leadsTo` is up to date. */
  isFollowed = false;
  /** Whether every name in it matters. */
  isListed = false;
  /** The last round in which it was needed. */
  round = -1;
  stop: (() => void) | undefined;

  constructor(
    readonly fs: FileSystem,
    readonly path: string,
    readonly parent: Place | undefined,
  ) {}
}

export class WatchedTree {
  /** Set if a folder exists but cannot be watched. */
  failure: SlipwayError | undefined;
  readonly #projectDir: string;
  readonly #places = new Map<string, Place>();
  readonly #onChange: (path: string) => void;
  /** What has been renewed for the events without a name that have just come. Many folders get those together. */
  readonly #justRenewed = new Set<Place>();
  #round = 0;
  #isClosed = false;

  constructor(projectDir: string, onChange: (path: string) => void) {
    this.#projectDir = projectDir;
    this.#onChange = onChange;
  }

  get isEmpty(): boolean {
    return this.#places.size === 0;
  }

  /** Watches a path's name in each folder above it too: those may be missing, or be replaced by a rename. */
  add(fs: FileSystem, path: string): Place {
    const place = this.#places.get(path) ?? this.#create(fs, path);
    this.#need(place);
    return place;
  }

  /** Watches all that a folder holds. */
  list(place: Place): void {
    place.isListed = true;
    this.#start(place);
  }

  /** Notes the paths that the links on a place's way lead through. */
  follow(place: Place, steps: readonly string[]): void {
    this.#unlink(place);
    for (const path of steps) {
      const step = this.add(place.fs, path);
      place.leadsTo.add(step);
      step.reachedFrom.add(place);
    }
  }

  /** From now on, only what is added again counts as needed. */
  beginRound(): void {
    this.#round++;
    this.failure = undefined;
  }

  dropUnneeded(): void {
    for (const place of this.#places.values()) {
      if (place.round === this.#round) continue;
      this.#stop(place);
      this.#unlink(place);
      place.parent?.children.delete(basename(place.path));
      this.#places.delete(place.path);
    }
  }

  close(): void {
    this.#isClosed = true;
    for (const place of this.#places.values()) this.#stop(place);
    this.#places.clear();
  }

  #create(fs: FileSystem, path: string): Place {
    const parent = dirname(path) === path ? undefined : this.add(fs, dirname(path));
    const place = new Place(fs, path, parent);
    this.#places.set(path, place);
    parent?.children.set(basename(path), place);
    if (parent) this.#start(parent);
    return place;
  }

  #need(place: Place): void {
    if (place.round === this.#round) return;
    place.round = this.#round;
    for (const step of place.leadsTo) this.#need(step);
    if (!place.parent) return;
    this.#need(place.parent);
    this.#start(place.parent);
  }

  #start(place: Place): void {
    if (place.stop || this.#isClosed) return;
    try {
      place.stop = place.fs.watch(place.path, (name) => this.#onEvent(place, name), this.#projectDir);
    } catch (error) {
      if (OUT_OF_REACH.includes(codeOf(error) as string)) return;
      const message = `Cannot watch '${place.path}': ${messageOf(error)}`;
      this.failure ??= new SlipwayError('WATCH_FAILED', message, { cause: error });
    }
  }

  #stop(place: Place): void {
    place.stop?.();
    place.stop = undefined;
  }

  #unlink(place: Place): void {
    for (const step of place.leadsTo) step.reachedFrom.delete(place);
    place.leadsTo.clear();
  }

  #onEvent(folder: Place, name: string | undefined): void {
    if (name === undefined) return this.#onUnknownEvent(folder);
    const place = folder.children.get(name);
    if (place) this.#renew(place, new Set());
    if (place || folder.isListed) this.#onChange(childPath(folder.path, name));
  }

  #onUnknownEvent(folder: Place): void {
    const renewed = this.#justRenewed;
    if (renewed.size === 0) queueMicrotask(() => renewed.clear());
    this.#renew(folder, renewed);
    this.#onChange(folder.path);
  }

  /** A watch stays with the folder that it was started on, and the path may name another one by now. */
  #renew(place: Place, renewed: Set<Place>): void {
    if (renewed.has(place)) return;
    renewed.add(place);
    place.isFollowed = false;
    this.#stop(place);
    if (place.isListed || place.children.size > 0) this.#start(place);
    for (const other of [...place.children.values(), ...place.reachedFrom]) this.#renew(other, renewed);
  }
}

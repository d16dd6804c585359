// Lays a graph of packages out in plain node_modules folders, so that every import finds what it found before,
// with no symlink. A package gets a second copy only if its home does not serve one of its users.
import { below, parentOf } from '../../copy/entry-paths.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { InstalledPackage, PackageGraph } from './package-graph.js';
import { chooseHomes, OUTER, type Homes } from './package-homes.js';

export interface PlacedPackage {
  readonly source: InstalledPackage;
  /** Its folder, within the distribution's home. */
  readonly path: string;
}

/** A folder that has a node_modules. */
class Place {
  /** What its node_modules holds. */
  readonly children = new Map<string, Place>();
  /** The names that imports look for here in vain, and must go on doing so. */
  readonly passedOver = new Set<string>();

  constructor(
    readonly source: InstalledPackage | typeof OUTER,
    readonly path: string,
    readonly parent: Place | undefined,
  ) {}

  /** It and those around it, in the order in which an import searches them. */
  get chain(): Place[] {
    return this.parent ? [this, ...this.parent.chain] : [this];
  }

  holderOf(name: string): Place | undefined {
    return this.chain.find((place) => place.children.has(name));
  }

  finds(name: string): Place['source'] | undefined {
    return this.holderOf(name)?.children.get(name)!.source;
  }

  add(name: string, source: InstalledPackage): Place {
    const child = new Place(source, below(this.path, `node_modules/${name}`), this);
    this.children.set(name, child);
    return child;
  }
}

/**
 * Gives the program first. It lies in `libraryDir`, unless a package imports it: then it needs a name in a node_modules
 * folder there.
 */
export function placePackages(graph: PackageGraph, libraryDir: string): PlacedPackage[] {
  const name = importedNameOf(graph);
  const hasOuterFolder = name !== undefined || libraryDir !== '';
  const newTop = (): Place =>
    name === undefined
      ? new Place(graph.program, libraryDir, new Place(OUTER, parentOf(libraryDir), undefined))
      : new Place(OUTER, libraryDir, undefined).add(name, graph.program);

  const choices = chooseHomes(graph).slice(0, hasOuterFolder ? undefined : 1);
  const layouts = choices.map((homes) => new Layout(newTop(), homes));
  const [best] = layouts.filter(({ circle }) => !circle).sort((a, b) => a.places.length - b.places.length);
  if (best) return best.places as PlacedPackage[];
  throw new SlipwayError(
    'INVALID_FILE',
    `Cannot lay out '${layouts[0]!.circle}' without symlinks: it is in a circle of dependencies in which versions ` +
      'conflict. Deduplicate the installed packages.',
  );
}

function importedNameOf({ program, packages }: PackageGraph): string | undefined {
  const needs = packages.flatMap((user) => [...user.needs]);
  return needs.find(([, source]) => source === program)?.[0];
}

class Layout {
  readonly places: Place[];
  /** The name of a package that would have to be copied for ever. */
  circle: string | undefined;
  readonly #top: Place;
  readonly #homes: Homes;

  constructor(top: Place, homes: Homes) {
    this.places = [top];
    this.#top = top;
    this.#homes = homes;
    // Breadth first, so that a package's own folder is filled before anything inside it looks there.
    for (const user of this.places) {
      const open = new Map((user.source as InstalledPackage).needs);
      for (const name of open.keys()) this.#provide(user, name, open);
      if (this.circle) return;
    }
  }

  /** Meets one of the `open` needs of a user, after those that are its peers. */
  #provide(user: Place, name: string, open: Map<string, InstalledPackage>): void {
    const source = open.get(name);
    if (!source) return;
    open.delete(name);
    for (const peer of peersOf(source)) this.#provide(user, peer, open);

    if (user.finds(name) !== source) this.#addCopy(this.#placeFor(user, name, source), name, source);
    for (const place of user.chain) {
      if (place.children.has(name)) break;
      place.passedOver.add(name);
    }
  }

  /** Its home if that is within reach, else as far up as it can go. */
  #placeFor(user: Place, name: string, source: InstalledPackage): Place {
    const sharedPeers = peersOf(source).filter((peer) => user.finds(peer) === source.needs.get(peer));
    const peerHolders = sharedPeers.map((peer) => user.holderOf(peer));
    const reach: Place[] = [];
    for (const place of user.chain) {
      if (place.children.has(name) || place.passedOver.has(name)) break;
      reach.push(place);
      // Further up it would not share that peer with its user.
      if (peerHolders.includes(place) && place !== this.#top) break;
    }

    // The top and the outer folder are kept for those whose home they are.
    const home = this.#homes.get(source);
    const nested = reach.filter((place) => place !== this.#top && place.source !== OUTER);
    return reach.find((place) => place.source === home) ?? nested.at(-1) ?? user;
  }

  #addCopy(holder: Place, name: string, source: InstalledPackage): void {
    // One copy of a package within another can end a circle; a third means that it goes on for ever.
    if (holder.chain.filter((place) => place.source === source).length >= 2) this.circle ??= name;
    this.places.push(holder.add(name, source));
  }
}

function peersOf({ manifest }: InstalledPackage): string[] {
  return Object.keys(manifest.peerDependencies ?? {});
}

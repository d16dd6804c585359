// Lays a graph of packages out in plain node_modules folders, so that every import finds what it found before,
// with no symlink.
import { join } from 'node:path';
import { SlipwayError } from '../../errors/slipway-error.js';
import { below } from '../../copy/entry-paths.js';
import type { InstalledPackage } from './package-graph.js';

interface PlacedPackage {
  readonly source: InstalledPackage;
  /** Its folder, relative to that of the program. */
  readonly path: string;
}

interface Place extends PlacedPackage {
  readonly parent: Place | undefined;
  /** What its own node_modules holds. */
  readonly children: Map<string, Place>;
}

export function placePackages(program: InstalledPackage): PlacedPackage[] {
  const top: Place = { source: program, path: '', parent: undefined, children: new Map() };
  const places = [top];
  // Breadth first, so that a package's own folder is filled before anything inside it looks there.
  for (const user of places) {
    const missing = [...user.source.needs].filter(([name, source]) => visibleFrom(user, name)?.source !== source);
    const nested = user === top ? new Set<string>() : namesToNest(user, missing);
    for (const [name, source] of missing) {
      places.push(addPlace(nested.has(name) ? user : top, name, source));
    }
  }
  return places.slice(1);
}

function addPlace(parent: Place, name: string, source: InstalledPackage): Place {
  // One copy of a package within another can end a circle; a third means that it goes on for ever.
  if (copiesAround(parent, source) >= 2) {
    throw new SlipwayError(
      'INVALID_FILE',
      `Cannot lay out '${name}' without symlinks: it is in a circle of dependencies in which versions conflict. ` +
        'Deduplicate the installed packages.',
    );
  }
  const place: Place = { source, path: below(parent.path, `node_modules/${name}`), parent, children: new Map() };
  parent.children.set(name, place);
  return place;
}

function copiesAround(place: Place | undefined, source: InstalledPackage): number {
  return place ? Number(place.source === source) + copiesAround(place.parent, source) : 0;
}

function visibleFrom(place: Place | undefined, name: string): Place | undefined {
  return place && (place.children.get(name) ?? visibleFrom(place.parent, name));
}

/**
 * What cannot go to the top: its name is taken, it was nested to begin with, or it has to share a nested peer with its
 * user.
 */
function namesToNest(user: Place, missing: readonly [string, InstalledPackage][]): Set<string> {
  const nested = new Set<string>();
  for (const [name, { dir }] of missing) {
    const wasNested = dir === join(user.source.dir, 'node_modules', name);
    if (wasNested || visibleFrom(user, name)) nested.add(name);
  }

  const isNested = (name: string): boolean => nested.has(name) || isBelowTop(visibleFrom(user, name));
  // Nesting one package can force another that has it as a peer.
  let sizeBefore: number;
  do {
    sizeBefore = nested.size;
    for (const [name, { manifest }] of missing) {
      if (Object.keys(manifest.peerDependencies ?? {}).some(isNested)) nested.add(name);
    }
  } while (nested.size > sizeBefore);
  return nested;
}

/** Whether a place is in another node_modules than the program's own. */
function isBelowTop(place: Place | undefined): boolean {
  return place?.parent?.parent !== undefined;
}

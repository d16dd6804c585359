// Chooses for each package the one node_modules folder from which it can serve all its users.
import { join } from 'node:path';
import { groupBy } from '../../files/group-by.js';
import { Dominators } from './dominators.js';
import type { InstalledPackage, PackageGraph } from './package-graph.js';

/** The node_modules folder above the program's own, as a workspace has one. */
export const OUTER = 'outer';

/** For each package, the one in whose node_modules it belongs. A package that fits in no single one is missing. */
export type Homes = ReadonlyMap<InstalledPackage, InstalledPackage | typeof OUTER>;

/** A package, under the name by which it is imported. */
interface Version {
  readonly name: string;
  readonly source: InstalledPackage;
}

/** Gives choices to try, from the best: one with no outer folder, then with few packages there, then with many. */
export function chooseHomes(graph: PackageGraph): Homes[] {
  const dominators = new Dominators(graph);
  const versions = versionsIn(graph);
  const installed = installedHomes(graph, versions);
  const homes = new Map(installed);
  const free = versions.filter(({ source }) => !homes.has(source));

  const atTop = new Set(versions.filter(({ source }) => homes.get(source) === graph.program).map(({ name }) => name));
  for (const [name, rivals] of groupBy(free, (version) => version.name)) {
    const winner = atTop.has(name) ? undefined : winnerAmong(rivals, graph.program, dominators);
    for (const version of rivals) {
      const home = version === winner ? graph.program : nestingPlaceOf(version, dominators);
      if (home) homes.set(version.source, home);
    }
  }
  followNeeds(free, homes, dominators);

  const homeless = free.map(({ source }) => source).filter((source) => !homes.has(source));
  const asInWorkspace: Homes = new Map(versions.map(({ source }) => [source, installed.get(source) ?? OUTER]));
  return [homes, withOuterFolder(homes, homeless, graph.program, dominators), asInWorkspace];
}

function versionsIn({ program, packages }: PackageGraph): Version[] {
  const names = new Map(
    packages.flatMap(({ needs }) => Array.from(needs, ([name, source]) => [source, name] as const)),
  );
  names.delete(program);
  return Array.from(names, ([source, name]) => ({ name, source }));
}

/** What lies in the node_modules of a package that ships stays there. That keeps npm's layout as it is. */
function installedHomes(
  { packages }: PackageGraph,
  versions: readonly Version[],
): Map<InstalledPackage, InstalledPackage> {
  const byFolder = new Map(packages.map((source) => [join(source.dir, 'node_modules'), source]));
  const homes = new Map<InstalledPackage, InstalledPackage>();
  for (const { name, source } of versions) {
    const home = byFolder.get(source.dir.slice(0, -name.length - 1));
    if (home) homes.set(source, home);
  }
  return homes;
}

/** The top goes to the program's own version, else to one that cannot be nested, else to the most used. */
function winnerAmong(rivals: readonly Version[], program: InstalledPackage, dominators: Dominators): Version {
  const byUse = rivals.toSorted((a, b) => dominators.usersOf(b.source).length - dominators.usersOf(a.source).length);
  return (
    byUse.find(({ name, source }) => program.needs.get(name) === source) ??
    byUse.find((version) => !nestingPlaceOf(version, dominators)) ??
    byUse[0]!
  );
}

/** A package below the program that holds all users of a version, and does not need another version itself. */
function nestingPlaceOf({ name, source }: Version, dominators: Dominators): InstalledPackage | undefined {
  const belowProgram = dominators.of(source).slice(0, -1);
  return belowProgram.find(({ needs }) => (needs.get(name) ?? source) === source);
}

/** A package that needs a nested one has to lie where it sees that. So in turn have its users. */
function followNeeds(
  free: readonly Version[],
  homes: Map<InstalledPackage, InstalledPackage>,
  dominators: Dominators,
): void {
  const movable = new Set(free.map(({ source }) => source));

  /** Moves a package into `place`, or else the package that holds it. Tells whether anything has moved. */
  function bringInto(place: InstalledPackage, source: InstalledPackage): boolean {
    const home = homes.get(source);
    const around = dominators.of(source);
    if (!home || home === place || !around.includes(place) || !around.includes(home)) return false;
    if (around.indexOf(home) < around.indexOf(place)) return bringInto(place, home);
    if (movable.has(source)) homes.set(source, place);
    return movable.has(source);
  }

  let hasMoved = true;
  while (hasMoved) {
    const moves = [...homes].flatMap(([needed, place]) =>
      dominators.usersOf(needed).map((user) => bringInto(place, user)),
    );
    hasMoved = moves.includes(true);
  }
}

/** The homeless go outside with their users, who would see another version inside, and with all that those need. */
function withOuterFolder(
  homes: Homes,
  homeless: readonly InstalledPackage[],
  program: InstalledPackage,
  dominators: Dominators,
): Homes {
  const outside = new Set(homeless.flatMap((source) => [source, ...dominators.usersOf(source)]));
  outside.delete(program);

  const moved = new Map(homes);
  for (const source of outside) {
    const home = homes.get(source) ?? program;
    if (home === program) moved.set(source, OUTER);
    else if (home !== OUTER) outside.add(home);
    for (const needed of source.needs.values()) if (needed !== program) outside.add(needed);
  }
  return moved;
}

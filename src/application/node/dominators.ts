// Finds, for each package, the nearest other one through which every chain of dependencies to it leads. Only there, or
// further up, can one copy serve all its users.
import type { InstalledPackage, PackageGraph } from './package-graph.js';

export class Dominators {
  readonly #program: InstalledPackage;
  readonly #users = new Map<InstalledPackage, Set<InstalledPackage>>();
  readonly #nearest = new Map<InstalledPackage, InstalledPackage>();

  constructor({ program, packages }: PackageGraph) {
    this.#program = program;
    for (const source of packages) this.#users.set(source, new Set());
    for (const user of packages) {
      for (const source of user.needs.values()) this.#users.get(source)!.add(user);
    }

    // Each answer only moves towards the program, so this ends.
    let hasChanged = true;
    while (hasChanged) {
      const changed = packages.slice(1).filter((source) => this.#update(source));
      hasChanged = changed.length > 0;
    }
  }

  usersOf(source: InstalledPackage): InstalledPackage[] {
    return [...this.#users.get(source)!];
  }

  /** All through which every chain leads, from the nearest to the program. */
  of(source: InstalledPackage): InstalledPackage[] {
    const nearest = this.#nearest.get(source);
    return nearest ? [nearest, ...this.of(nearest)] : [];
  }

  #update(source: InstalledPackage): boolean {
    const known = this.usersOf(source).filter((user) => user === this.#program || this.#nearest.has(user));
    const [first = [], ...others] = known.map((user) => [user, ...this.of(user)]);
    const nearest = first.find((other) => other !== source && others.every((chain) => chain.includes(other)));
    if (!nearest || nearest === this.#nearest.get(source)) return false;
    this.#nearest.set(source, nearest);
    return true;
  }
}

// Sets of modules to leave out. A group or a name may be '*'.
import { idOf, type ModuleName } from './coordinates.js';

export type Exclusions = readonly ModuleName[];

/** What a dependency that is not transitive excludes. */
export const EVERYTHING: Exclusions = [{ group: '*', name: '*' }];

/** Whether the set holds a module, or all that a pattern stands for. */
export function excludes(exclusions: Exclusions, module: ModuleName): boolean {
  return exclusions.some(({ group, name }) => covers(group, module.group) && covers(name, module.name));
}

/** What both sets exclude. */
export function intersect(first: Exclusions, second: Exclusions): Exclusions {
  const common = new Map<string, ModuleName>();
  for (const one of first) {
    for (const other of second) {
      const group = narrower(one.group, other.group);
      const name = narrower(one.name, other.name);
      if (group !== undefined && name !== undefined) common.set(idOf({ group, name }), { group, name });
    }
  }
  return [...common.values()];
}

function covers(pattern: string, part: string): boolean {
  return pattern === '*' || pattern === part;
}

/** The pattern that the other covers; `undefined` if they have nothing in common. */
function narrower(one: string, other: string): string | undefined {
  if (covers(one, other)) return other;
  return covers(other, one) ? one : undefined;
}

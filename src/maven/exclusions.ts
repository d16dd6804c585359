// Sets of modules to leave out. A group or a name may be '*'.
import { idOf, type ModuleName } from './coordinates.js';

export type Exclusions = readonly ModuleName[];

/** What a dependency that is not transitive excludes. */
export const EVERYTHING: Exclusions = [{ group: '*', name: '*' }];

/** Whether the set holds a module, or all that a pattern stands for. */
export function excludes(exclusions: Exclusions, module: ModuleName): boolean {
  return exclusions.some(
    ({ group, name }) => (group === '*' || group === module.group) && (name === '*' || name === module.name),
  );
}

/** What both sets exclude. */
export function intersect(first: Exclusions, second: Exclusions): Exclusions {
  const narrower = (a: string, b: string): string | undefined => (a === '*' ? b : b === '*' || a === b ? a : undefined);
  const common = new Map<string, ModuleName>();
  for (const a of first) {
    for (const b of second) {
      const [group, name] = [narrower(a.group, b.group), narrower(a.name, b.name)];
      if (group !== undefined && name !== undefined) common.set(idOf({ group, name }), { group, name });
    }
  }
  return [...common.values()];
}

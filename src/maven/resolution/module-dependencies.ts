// What a module brings onto a classpath by its POM.
import { show } from '../../errors/describe.js';
import { idOf, labelOf } from '../coordinates.js';
import type { PomDependency } from '../pom/pom.js';
import type { Usage } from '../variants/choose-variant.js';
import { soundRequestsFor, type Dependency, type GraphNode, type ModuleContent } from './graph.js';
import type { FoundModule } from './module-finder.js';

const SCOPES_FOLLOWED = new Set(['', 'compile', 'runtime']);
/** `import` means nothing outside dependency management. */
const SCOPES_LEFT_OUT = new Set(['test', 'provided', 'system', 'import']);

/** Maven only warns of a scope that it does not know, and resolves the dependency. */
export function contentOfPom({ module, pom }: FoundModule, usage: Usage): ModuleContent {
  const needed = pom.dependencies.filter((entry) => isNeeded(entry, usage));
  const warningOf = (entry: PomDependency): string =>
    `${labelOf(module)} gives ${idOf(entry)} the unknown scope ${show(entry.scope)}, which counts as 'compile'.`;
  return {
    dependencies: needed.map((entry) => ({ target: entry, exclusions: entry.exclusions, problem: entry.problem })),
    constraints: [],
    platforms: [],
    files: undefined,
    warnings: needed.filter(({ scope }) => !SCOPES_FOLLOWED.has(scope)).map(warningOf),
  };
}

/**
 * A module that has moved depends on its new name, once for each kind of file that is asked of it.
 * The dependencies that are `known` stay the same objects, since edges already refer to them.
 */
export function forwardsOf(node: GraphNode, known: readonly Dependency[]): Dependency[] {
  const { module, pom } = node.found!;
  const moved = { ...pom.relocation!, version: pom.relocation!.version || module.version };
  const byTarget = new Map(known.map((dependency) => [JSON.stringify(dependency.target), dependency]));
  for (const { classifier, type } of soundRequestsFor(node)) {
    const target = { ...moved, classifier, type };
    const key = JSON.stringify(target);
    if (!byTarget.has(key)) byTarget.set(key, { target, exclusions: [], isNewName: true });
  }
  return [...byTarget.values()];
}

function isNeeded({ scope, optional }: PomDependency, usage: Usage): boolean {
  if (optional.toLowerCase() === 'true' || SCOPES_LEFT_OUT.has(scope)) return false;
  return scope !== 'runtime' || usage === 'runtime';
}

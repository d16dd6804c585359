// What a module brings with it onto a classpath.
import type { PomDependency } from '../pom/pom.js';
import { soundRequestsFor, type Dependency, type GraphNode } from './graph.js';
import type { FoundModule } from './module-finder.js';

/** A compile classpath leaves out what POMs need only at run time. */
export type Usage = 'compile' | 'runtime';

const SCOPES_FOLLOWED = new Set(['', 'compile', 'runtime']);
const SCOPES_LEFT_OUT = new Set(['test', 'provided', 'system']);

export function dependenciesOf({ pom }: FoundModule, usage: Usage): Dependency[] {
  const needed = pom.dependencies.filter((entry) => isNeeded(entry, usage));
  return needed.map((entry) => ({ target: entry, exclusions: entry.exclusions, problem: problemOf(entry) }));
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
    if (!byTarget.has(key)) byTarget.set(key, { target, exclusions: [] });
  }
  return [...byTarget.values()];
}

function isNeeded({ scope, optional }: PomDependency, usage: Usage): boolean {
  if (optional.toLowerCase() === 'true' || SCOPES_LEFT_OUT.has(scope)) return false;
  return scope !== 'runtime' || usage === 'runtime';
}

function problemOf({ problem, scope }: PomDependency): string | undefined {
  if (problem !== undefined) return problem;
  return SCOPES_FOLLOWED.has(scope) ? undefined : `the scope '${scope}' is not supported`;
}

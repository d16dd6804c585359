// Turns declared dependencies into a graph that holds one version of each module.
import type { FileContext } from '../../files/file-context.js';
import { idOf, labelOf, type ModuleVersion } from '../coordinates.js';
import { settleAll } from '../memo.js';
import { checkGraph } from './check-graph.js';
import { VersionChoices } from './choices.js';
import type { DependencyGraph } from './graph.js';
import type { FoundModule, ModuleFinder } from './module-finder.js';
import { withNeededBy } from './needed-by.js';
import type { VersionRules } from './selection.js';
import { walkGraph, type WalkRequest } from './walk.js';

interface ResolveRequest extends WalkRequest, Omit<VersionRules, 'constraints'> {
  readonly platforms: readonly ModuleVersion[];
}

export async function resolveGraph(
  context: FileContext,
  finder: ModuleFinder,
  request: ResolveRequest,
): Promise<DependencyGraph> {
  const constraints = await platformConstraints(context, finder, request);
  const choices = new VersionChoices(context, finder, { forced: request.forced, locked: request.locked, constraints });

  // A version that loses takes its dependencies with it, which may change other choices. So walk until none changes.
  for (;;) {
    const graph = await walkGraph(context, finder, request, choices);
    const hasChanged = await choices.revise(graph);
    context.signal.throwIfAborted();
    if (!hasChanged) {
      checkGraph(graph);
      return graph;
    }
  }
}

/** The versions that the platforms ask for, by `group:name`. */
async function platformConstraints(
  context: FileContext,
  finder: ModuleFinder,
  { platforms, root }: ResolveRequest,
): Promise<Map<string, string[]>> {
  async function read(platform: ModuleVersion): Promise<FoundModule> {
    try {
      return await finder.module(context, platform);
    } catch (error) {
      throw withNeededBy(error, [root.label, `platform ${labelOf(platform)}`]);
    }
  }

  const boms = await settleAll(platforms.map(read));
  const entries = boms.flatMap(({ pom }) => [...pom.managed.values()]).filter((entry) => !entry.problem);
  const constraints = new Map<string, string[]>();
  for (const entry of entries) {
    const versions = constraints.get(idOf(entry)) ?? [];
    constraints.set(idOf(entry), [...versions, entry.version]);
  }
  return constraints;
}

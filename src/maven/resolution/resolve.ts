// Turns declared dependencies into a graph that holds one version of each module.
import type { FileContext } from '../../files/file-context.js';
import { groupBy } from '../../files/group-by.js';
import { idOf, labelOf, type ModuleVersion } from '../coordinates.js';
import { settleAll } from '../memo.js';
import { checkGraph } from './check-graph.js';
import { VersionChoices } from './choices.js';
import { constraintsIn, managedBy, warnOfBrokenConstraints, type Managed } from './constraints.js';
import type { DependencyGraph } from './graph.js';
import type { ModuleFinder } from './module-finder.js';
import { withNeededBy } from './needed-by.js';
import type { VersionRules } from './selection.js';
import { walkGraph, type WalkRequest } from './walk.js';

interface ResolveRequest extends Omit<WalkRequest, 'managed'>, Omit<VersionRules, 'constraints'> {
  readonly platforms: readonly ModuleVersion[];
}

export async function resolveGraph(
  context: FileContext,
  finder: ModuleFinder,
  request: ResolveRequest,
): Promise<DependencyGraph> {
  const { forced, locked } = request;
  const ofPlatforms = await managedByPlatforms(context, finder, request);
  const managed = groupBy(ofPlatforms, idOf);
  const choices = new VersionChoices(context, finder, { forced, locked, constraints: managed });

  // A version that loses takes its dependencies with it, which may change other choices. So walk until none changes.
  for (;;) {
    const graph = await walkGraph(context, finder, { ...request, managed }, choices);
    const ofModules = await constraintsIn(context, finder, graph, forced);
    const hasChanged = await choices.revise(graph, groupBy([...ofPlatforms, ...ofModules], idOf));
    context.signal.throwIfAborted();
    if (!hasChanged) {
      checkGraph(graph);
      warnOfBrokenConstraints(graph);
      return graph;
    }
  }
}

async function managedByPlatforms(
  context: FileContext,
  finder: ModuleFinder,
  { platforms, root }: ResolveRequest,
): Promise<Managed[]> {
  async function read(platform: ModuleVersion): Promise<Managed[]> {
    try {
      return await managedBy(context, finder, platform);
    } catch (error) {
      throw withNeededBy(error, [root.label, `platform ${labelOf(platform)}`]);
    }
  }
  return (await settleAll(platforms.map(read))).flat();
}

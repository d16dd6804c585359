// What platforms and module metadata ask of the versions of modules that are on a classpath anyway.
import { codeOf, messageOf } from '../../errors/describe.js';
import type { FileContext } from '../../files/file-context.js';
import { groupBy } from '../../files/group-by.js';
import { idOf, labelOf, type ModuleVersion } from '../coordinates.js';
import type { Exclusions } from '../exclusions.js';
import { settleAll } from '../memo.js';
import { withoutPreviews } from '../previews.js';
import { isRange, rangeAccepts, sortVersions } from '../versions.js';
import { compareVersions } from '../version-order.js';
import type { Constraint, DependencyGraph, GraphNode } from './graph.js';
import type { ModuleFinder } from './module-finder.js';

/** By `group:name`. */
export type Constraints = ReadonlyMap<string, readonly Constraint[]>;

/** A version that a BOM manages. */
export interface Managed extends Constraint {
  readonly exclusions: Exclusions;
}

export async function managedBy(context: FileContext, finder: ModuleFinder, bom: ModuleVersion): Promise<Managed[]> {
  const { pom } = await finder.module(context, bom);
  return [...pom.managed.values()].filter((entry) => !entry.problem);
}

/** Those of the modules in a graph, and of the platforms that they name. One that cannot be read becomes a warning. */
export async function constraintsIn(
  context: FileContext,
  finder: ModuleFinder,
  graph: DependencyGraph,
  forced: ReadonlyMap<string, string>,
): Promise<Constraint[]> {
  const requests = graph.flatMap((node) => (node.platforms ?? []).map((platform) => ({ ...platform, node })));

  async function read([id, rivals]: [string, typeof requests]): Promise<Constraint[]> {
    const { group, name, node } = rivals[0]!;
    const versions = withoutPreviews(rivals.map(({ version }) => version));
    const platform = { group, name, version: forced.get(id) ?? sortVersions(versions).at(-1)! };
    try {
      return await managedBy(context, finder, { ...platform, version: await finder.exactVersion(context, platform) });
    } catch (error) {
      if (codeOf(error) !== 'MODULE_NOT_FOUND' && codeOf(error) !== 'INVALID_METADATA') throw error;
      node.warnings.push(`${node.label} is used without its platform ${labelOf(platform)}. ${messageOf(error)}`);
      return [];
    }
  }

  const ofPlatforms = await settleAll(Array.from(groupBy(requests, idOf), read));
  return [...graph.flatMap((node) => node.constraints ?? []), ...ofPlatforms.flat()];
}

/** Here the highest version wins. Gradle would lower it for a strict or rejected one, or fail, so that is named. */
export function warnOfBrokenConstraints(graph: DependencyGraph): void {
  const modules = new Map(graph.map((node) => [node.id, node]));
  for (const node of graph) {
    const ofEdges = node.outgoing.flatMap(({ dependency }) => dependency.constraint ?? []);
    for (const constraint of [...ofEdges, ...(node.constraints ?? [])]) {
      const breach = breachOf(constraint, modules.get(idOf(constraint)));
      if (breach) {
        node.warnings.push(`${node.label} ${breach}. To choose the version yourself, use dependencies.force.`);
      }
    }
  }
}

function breachOf(constraint: Constraint, target: GraphNode | undefined): string | undefined {
  const chosen = target?.found?.module.version;
  if (chosen === undefined || target!.reason === 'forced') return undefined;
  const covers = (wanted: string): boolean =>
    isRange(wanted) ? rangeAccepts(wanted, chosen) : compareVersions(wanted, chosen) === 0;

  if (constraint.isStrict && !covers(constraint.version)) {
    return `asks strictly for ${labelOf(constraint)}, but gets ${chosen}`;
  }
  return constraint.rejects?.some(covers) ? `rejects ${target!.label}, but gets it` : undefined;
}

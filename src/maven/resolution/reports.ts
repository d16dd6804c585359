// A resolved graph as text.
import { didYouMean } from '../../errors/suggest.js';
import { graphLines, joinLines } from '../../reports/text.js';
import { labelOf, type ModuleRequest } from '../coordinates.js';
import { isLocal, type DependencyGraph, type GraphEdge, type GraphNode } from './graph.js';

/** Who brings what. `-> 2.0` marks a version other than the one asked for. */
export function treeReport(graph: DependencyGraph): string {
  const root = graph[0]!;
  return drawTree(root.label, root, (node) => node.outgoing.map((edge) => [describeTarget(edge), edge.to]));
}

/** The version of a module, the reason for it, and every way to it. `module` is `group:name`, or a name alone. */
export function insightReport(graph: DependencyGraph, module: string): string {
  const nodes = graph.filter(({ id, label, found }) => id && [id, label, found?.module.name].includes(module));
  if (nodes.length === 0) {
    return `${module} is not on this classpath of ${graph[0]!.label}.${didYouMean(
      module,
      graph.flatMap(({ id }) => id ?? []),
    )}\n`;
  }
  const requesters = (node: GraphNode): [string, GraphNode][] =>
    node.incoming.map((edge) => [`${edge.from.label}${describeRequest(edge)}`, edge.from]);
  return nodes
    .map((node) => drawTree(`${node.label}${node.reason ? ` (${node.reason})` : ''}`, node, requesters))
    .join('\n');
}

function describeTarget({ dependency: { target }, to }: GraphEdge): string {
  if (isLocal(target)) return target.label;
  const { module, pom } = to.found!;
  const file = `${target.classifier && `:${target.classifier}`}${['', 'jar'].includes(target.type) ? '' : `@${target.type}`}`;
  return `${labelOf(target)}${file}${module.version === target.version ? '' : ` -> ${module.version}`}${pom.relocation ? ' (relocated)' : ''}`;
}

function describeRequest({ dependency, to }: GraphEdge): string {
  const { version } = dependency.target as Partial<ModuleRequest>;
  return version && version !== to.found?.module.version ? ` (asks for ${version})` : '';
}

function drawTree(title: string, root: GraphNode, branchesOf: (node: GraphNode) => [string, GraphNode][]): string {
  const lines = graphLines([[title, root]], branchesOf);
  return joinLines(lines.some((line) => line.endsWith(' (*)')) ? [...lines, '', '(*) continued above'] : lines);
}

// A resolved graph as text.
import { didYouMean } from '../../errors/suggest.js';
import { graphLines, joinLines } from '../../reports/text.js';
import { labelOf } from '../coordinates.js';
import { isLocal, type DependencyGraph, type GraphEdge, type GraphNode } from './graph.js';

/** A line of a tree, and the node that is drawn below it. */
type Branch = [text: string, node: GraphNode];

/** Who brings what. `-> 2.0` marks a version other than the one asked for. */
export function treeReport(graph: DependencyGraph): string {
  const root = graph[0]!;
  return drawTree([root.label, root], dependencyBranches);
}

/** The version of a module, the reason for it, and every way to it. `module` is `group:name`, or a name alone. */
export function insightReport(graph: DependencyGraph, module: string): string {
  const nodes = graph.filter((node) => isNamed(node, module));
  if (nodes.length === 0) {
    const ids = graph.flatMap(({ id }) => id ?? []);
    return `${module} is not on this classpath of ${graph[0]!.label}.${didYouMean(module, ids)}\n`;
  }
  const trees = nodes.map((node) => {
    const title = node.reason ? `${node.label} (${node.reason})` : node.label;
    return drawTree([title, node], requesterBranches);
  });
  return trees.join('\n');
}

function isNamed({ id, label, found }: GraphNode, name: string): boolean {
  return id !== undefined && [id, label, found?.module.name].includes(name);
}

function dependencyBranches(node: GraphNode): Branch[] {
  return node.outgoing.map((edge) => [describeTarget(edge), edge.to]);
}

function requesterBranches(node: GraphNode): Branch[] {
  return node.incoming.map((edge) => [describeRequester(edge), edge.from]);
}

function describeTarget({ dependency: { target }, to }: GraphEdge): string {
  if (isLocal(target)) return target.label;
  if (to.local) return `${labelOf(target)} -> ${to.label}`;
  const { module, pom } = to.found!;
  let text = labelOf(target);
  if (target.classifier !== '') text += `:${target.classifier}`;
  if (target.type !== '' && target.type !== 'jar') text += `@${target.type}`;
  if (module.version !== target.version) text += ` -> ${module.version}`;
  if (pom.relocation) text += ' (relocated)';
  return text;
}

function describeRequester({ from, to, dependency: { target } }: GraphEdge): string {
  const asksForAnother = !isLocal(target) && target.version !== '' && target.version !== to.found?.module.version;
  return asksForAnother ? `${from.label} (asks for ${target.version})` : from.label;
}

function drawTree(trunk: Branch, branchesOf: (node: GraphNode) => Branch[]): string {
  const lines = graphLines([trunk], branchesOf);
  const hasRepeats = lines.some((line) => line.endsWith(' (*)'));
  return joinLines(hasRepeats ? [...lines, '', '(*) continued above'] : lines);
}

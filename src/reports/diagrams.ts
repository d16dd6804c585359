// A graph as a diagram. Nodes have made-up ids and quoted labels, so no name can become syntax.
import type { Plan } from '../plan/plan.js';
import type { TaskGraph } from '../run/task-graph.js';
import { RELATIONS, type RelationKind } from '../tasks/task-reference.js';
import { planOf } from './subjects.js';
import { joinLines } from './text.js';

/** A relation between two tasks, which are given by their places in the plan. */
interface Edge {
  readonly from: number;
  readonly to: number;
  readonly kind: RelationKind;
}

/**
 * Writes a graph as a Mermaid flowchart.
 * A plain arrow points to a dependency; other relations are dotted and labelled.
 */
export function formatMermaid(graph: TaskGraph): string {
  const edges = edgesOf(planOf('formatMermaid', graph)).map(mermaidEdge);
  const nodes = graph.tasks.map((task, index) => `  t${index}["${mermaidLabel(task.path)}"]`);
  return joinLines(['flowchart TD', ...nodes, ...edges]);
}

/**
 * Writes a graph in Graphviz's DOT language.
 * A plain arrow points to a dependency; other relations are dashed and labelled.
 */
export function formatDot(graph: TaskGraph): string {
  const edges = edgesOf(planOf('formatDot', graph)).map(dotEdge);
  // A name holds no quote or backslash, but Graphviz also reads entities.
  const nodes = graph.tasks.map((task, index) => `  t${index} [label="${task.path.replaceAll('&', '&amp;')}"];`);
  return joinLines(['digraph tasks {', '  node [shape=box];', ...nodes, ...edges, '}']);
}

/** Mermaid looks for some words even within quotes: a style rule, the direction, an icon and a link. */
function mermaidLabel(text: string): string {
  const special = new RegExp('[^\\p{L}\\p{N} :.-]|(?=style|classDef|direction|fa-|www\\.).', 'giu');
  return text.replace(special, (character) => `#${character.codePointAt(0)};`);
}

function mermaidEdge({ from, to, kind }: Edge): string {
  const arrow = kind === 'dependsOn' ? '-->' : `-.->|${kind}|`;
  return `  t${from} ${arrow} t${to}`;
}

function dotEdge({ from, to, kind }: Edge): string {
  const attributes = kind === 'dependsOn' ? '' : ` [style=dashed, label="${kind}"]`;
  return `  t${from} -> t${to}${attributes};`;
}

function edgesOf(plan: Plan): Edge[] {
  return plan.nodes.flatMap((node) =>
    RELATIONS.flatMap((kind) => node[kind].map((other) => ({ from: node.index, to: other.index, kind }))),
  );
}

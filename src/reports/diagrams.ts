// A graph as a diagram. Nodes have made-up ids and quoted labels, so no name can become syntax.
import type { Plan } from '../plan/plan.js';
import type { TaskGraph } from '../run/task-graph.js';
import { RELATIONS, type RelationKind } from '../tasks/task-reference.js';
import { planOf } from './subjects.js';
import { joinLines } from './text.js';

/** Writes a graph as a Mermaid flowchart. A plain arrow points to a dependency; other relations are dotted and labelled. */
export function formatMermaid(graph: TaskGraph): string {
  const plan = planOf('formatMermaid', graph);
  const special = new RegExp('[^\\p{L}\\p{N} :.-]', 'gu');
  const label = (path: string): string => path.replace(special, (character) => `#${character.codePointAt(0)};`);
  const nodes = graph.tasks.map((task, index) => `  t${index}["${label(task.path)}"]`);
  const edges = edgesOf(plan).map(
    ({ from, to, kind }) => `  t${from} ${kind === 'dependsOn' ? '-->' : `-.->|${kind}|`} t${to}`,
  );
  return joinLines(['flowchart TD', ...nodes, ...edges]);
}

/** Writes a graph in Graphviz's DOT language. A plain arrow points to a dependency; other relations are dashed and labelled. */
export function formatDot(graph: TaskGraph): string {
  const plan = planOf('formatDot', graph);
  // A name holds no quote or backslash, but Graphviz also reads entities.
  const nodes = graph.tasks.map((task, index) => `  t${index} [label="${task.path.replaceAll('&', '&amp;')}"];`);
  const edges = edgesOf(plan).map(
    ({ from, to, kind }) => `  t${from} -> t${to}${kind === 'dependsOn' ? '' : ` [style=dashed, label="${kind}"]`};`,
  );
  return joinLines(['digraph tasks {', '  node [shape=box];', ...nodes, ...edges, '}']);
}

function edgesOf(plan: Plan): { from: number; to: number; kind: RelationKind }[] {
  return plan.nodes.flatMap((node) =>
    RELATIONS.flatMap((kind) => node[kind].map((other) => ({ from: node.index, to: other.index, kind }))),
  );
}

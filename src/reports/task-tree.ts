import type { PlanNode } from '../plan/plan-node.js';
import type { TaskGraph } from '../run/task-graph.js';
import { planOf } from './subjects.js';
import { graphLines, joinLines } from './text.js';

/**
 * Draws each requested task with its dependencies and finalizers.
 * A task whose branches are drawn further up is marked `(*)`.
 */
export function formatTaskTree(graph: TaskGraph): string {
  const { requested } = planOf('formatTaskTree', graph);
  return joinLines(graphLines(labelled(requested), branchesOf));
}

function branchesOf(node: PlanNode): [string, PlanNode][] {
  return [...labelled(node.dependsOn), ...labelled(node.finalizedBy, ' (finalizer)')];
}

function labelled(nodes: readonly PlanNode[], note = ''): [string, PlanNode][] {
  return nodes.map((node) => [node.task.path + note, node]);
}

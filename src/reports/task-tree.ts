import type { PlanNode } from '../plan/plan-node.js';
import type { TaskGraph } from '../run/task-graph.js';
import { planOf } from './subjects.js';
import { graphLines, joinLines } from './text.js';

/** Draws each requested task with its dependencies and finalizers. A task whose branches are drawn further up is marked `(*)`. */
export function formatTaskTree(graph: TaskGraph): string {
  const branches = (nodes: readonly PlanNode[], note = ''): [string, PlanNode][] =>
    nodes.map((node) => [node.task.path + note, node]);
  return joinLines(
    graphLines(branches(planOf('formatTaskTree', graph).requested), (node) => [
      ...branches(node.dependsOn),
      ...branches(node.finalizedBy, ' (finalizer)'),
    ]),
  );
}

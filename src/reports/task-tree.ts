import type { PlanNode } from '../graph/plan-node.js';
import type { TaskGraph } from '../graph/task-graph.js';
import { joinLines, treeLines } from './text.js';

interface Branch {
  readonly node: PlanNode;
  readonly note: string;
}

/** Draws each requested task with its dependencies and finalizers. A task whose branches are drawn further up is marked `(*)`. */
export function formatTaskTree(graph: TaskGraph): string {
  const drawn = new Set<PlanNode>();
  const expand = ({ node, note }: Branch): { text: string; children: Branch[] } => {
    const children = [...node.dependsOn.map((other) => ({ node: other, note: '' })), ...node.finalizedBy.map((other) => ({ node: other, note: ' (finalizer)' }))];
    const isRepeat = drawn.has(node) && children.length > 0;
    drawn.add(node);
    return { text: `${node.task.path}${note}${isRepeat ? ' (*)' : ''}`, children: isRepeat ? [] : children };
  };
  return joinLines(graph.plan.requested.flatMap((node) => treeLines({ node, note: '' }, expand)));
}

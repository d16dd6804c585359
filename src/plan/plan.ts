// Makes the plan of a run: its tasks, the edges between them, and their order. Nothing here has an effect.
import { invalidSetting } from '../checks/values.js';
import { absolutePath } from '../tasks/names.js';
import type { TaskProvider } from '../tasks/task-provider.js';
import { isTask } from '../tasks/task-reference.js';
import type { Task } from '../tasks/task.js';
import { NodeFinder } from './node-finder.js';
import { orderNodes } from './order.js';
import { addIfNew, closeOver, type PlanNode } from './plan-node.js';

export interface Plan {
  /** In the order of a run at concurrency 1. */
  readonly nodes: readonly PlanNode[];
  readonly requested: readonly PlanNode[];
  readonly byPath: ReadonlyMap<string, PlanNode>;
}

export function createPlan(requestedTasks: readonly Task[], excluded: ReadonlySet<Task>): Plan {
  const finder = new NodeFinder(excluded);
  const requested = finder.find(requestedTasks);
  const { byPath } = finder;
  // Without finalizers every task is required. Not working that out saves 8% of the graph benchmark's instructions.
  if (!finder.hasFinalizers) return { nodes: orderNodes(requested), requested, byPath };

  for (const node of byPath.values()) node.required = false;
  requireWithDependencies(requested);
  const nodes = orderNodes(requested);
  requireEarlyNodes(nodes);
  return { nodes, requested, byPath };
}

/** Finds a task in a plan. A relative path starts at the project whose path is `from`. */
export function findNode(plan: Plan, task: Task | TaskProvider | string, from = ':'): PlanNode | undefined {
  if (typeof task === 'string') return plan.byPath.get(absolutePath(from, task));
  if (typeof task?.path !== 'string') throw invalidSetting('The task to look up', 'a task, a provider or a path', task);
  const node = plan.byPath.get(task.path);
  const isNamesake = isTask(task) && node?.task !== task;
  return isNamesake ? undefined : node;
}

/**
 * An ordering rule can put a finalizer's dependency before the point at which the finalizer is owed. Such a task cannot
 * wait to learn whether it is needed, and so is required.
 */
function requireEarlyNodes(nodes: readonly PlanNode[]): void {
  const owed = new Set<PlanNode>();
  for (const node of nodes) {
    if (!owed.has(node)) requireWithDependencies([node]);
    closeOver(node.finalizedBy, (other) => addIfNew(owed, other));
  }
}

function requireWithDependencies(nodes: readonly PlanNode[]): void {
  closeOver(nodes, (node) => {
    if (node.required) return false;
    node.required = true;
    return true;
  });
}

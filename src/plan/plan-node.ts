// The nodes of a plan, and ways to follow their edges.
import type { Task } from '../tasks/task.js';

/** A task in a plan. Each list holds planned tasks only, sorted by path. */
export interface PlanNode {
  readonly task: Task;
  /** The place in the plan's order; -1 until it has one. */
  index: number;
  /** While the plan is put in order, and the task waits for its place: its depth on the stack. Otherwise -1. */
  depth: number;
  /** False if the task is in the plan only for the sake of a finalizer. */
  required: boolean;
  dependsOn: readonly PlanNode[];
  mustRunAfter: readonly PlanNode[];
  shouldRunAfter: readonly PlanNode[];
  finalizedBy: readonly PlanNode[];
  finalizes: readonly PlanNode[];
}

/** Sharing one empty list saves 4% of the graph benchmark's instructions. */
const NONE: readonly PlanNode[] = [];

export function createNode(task: Task): PlanNode {
  return {
    task,
    index: -1,
    depth: -1,
    required: true,
    dependsOn: NONE,
    mustRunAfter: NONE,
    shouldRunAfter: NONE,
    finalizedBy: NONE,
    finalizes: NONE,
  };
}

/** The tasks that must have ended, or be out of the run, before this one starts. */
export function predecessorsOf(node: PlanNode): readonly PlanNode[] {
  if (node.mustRunAfter.length === 0 && node.finalizes.length === 0) return node.dependsOn;
  return [...node.dependsOn, ...node.mustRunAfter, ...node.finalizes];
}

/**
 * Offers `starts` to `enter`. For each node at which that returns true, it goes on to offer the nodes that `next`
 * gives, which by default are the dependencies.
 */
export function closeOver(
  starts: readonly PlanNode[],
  enter: (node: PlanNode) => boolean,
  next = (node: PlanNode): readonly PlanNode[] => node.dependsOn,
): void {
  const stack = [...starts];
  while (stack.length > 0) {
    const node = stack.pop()!;
    if (!enter(node)) continue;
    for (const other of next(node)) stack.push(other);
  }
}

/** The tasks on which one depends, directly or through others. */
export function allDependenciesOf(node: PlanNode): PlanNode[] {
  const found = new Set<PlanNode>();
  closeOver(node.dependsOn, (dependency) => addIfNew(found, dependency));
  return [...found];
}

/** Adds a node to a set, and tells whether it is new there. */
export function addIfNew(nodes: Set<PlanNode>, node: PlanNode): boolean {
  if (nodes.has(node)) return false;
  nodes.add(node);
  return true;
}

export function addToList<K, T>(lists: Map<K, T[]>, key: K, item: T): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

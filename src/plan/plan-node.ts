import type { Task } from '../tasks/task.js';

/** A task in a plan. Each list holds planned tasks only, sorted by path. */
export interface PlanNode {
  readonly task: Task;
  /** The place in the plan's order; -1 until it has one. */
  index: number;
  /** While the plan is put in order: its depth on the stack, if it has been entered and not yet placed; else -1. */
  depth: number;
  /** False if the task is in the plan only for the sake of a finalizer. */
  required: boolean;
  dependsOn: readonly PlanNode[];
  mustRunAfter: readonly PlanNode[];
  shouldRunAfter: readonly PlanNode[];
  finalizedBy: readonly PlanNode[];
  finalizes: readonly PlanNode[];
}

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
  return node.mustRunAfter.length + node.finalizes.length === 0
    ? node.dependsOn
    : [...node.dependsOn, ...node.mustRunAfter, ...node.finalizes];
}

/** Offers `starts` to `enter`, and then what follows each node for which it returns true: by default, its dependencies. */
export function closeOver(
  starts: readonly PlanNode[],
  enter: (node: PlanNode) => boolean,
  next = (node: PlanNode): readonly PlanNode[] => node.dependsOn,
): void {
  const stack = [...starts];
  const push = (node: PlanNode): unknown => stack.push(node);
  for (let node = stack.pop(); node; node = stack.pop()) {
    if (enter(node)) next(node).forEach(push);
  }
}

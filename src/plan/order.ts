// Puts a plan's tasks in order, depth first, on a stack of its own so that a long chain cannot overflow Node's.
import { CircularDependencyError } from '../errors/circular-dependency-error.js';
import type { PlanNode } from './plan-node.js';

type Edge = 'dependsOn' | 'mustRunAfter' | 'finalizes' | 'shouldRunAfter' | 'finalizedBy';

/** A task is placed before the last of these, so its finalizers follow it as closely as they can. */
const EDGES: readonly Edge[] = ['dependsOn', 'mustRunAfter', 'finalizes', 'shouldRunAfter', 'finalizedBy'];
/** What only a finalizer needs comes after the tasks that make it owed. */
const FINALIZER_EDGES: readonly Edge[] = ['finalizes', 'dependsOn', 'mustRunAfter', 'shouldRunAfter', 'finalizedBy'];

interface Frame {
  readonly node: PlanNode;
  /** How many tasks were placed when this one was entered. */
  readonly placedBefore: number;
  /** The kind of edge that is being followed from this task, its targets, and how many have been taken. */
  edge: Edge | undefined;
  targets: readonly PlanNode[];
  taken: number;
  stage: number;
}

/** Gives each node its `index`, and takes out the `shouldRunAfter` edges that close a cycle. */
export function orderNodes(requested: readonly PlanNode[]): PlanNode[] {
  const order: PlanNode[] = [];
  const stack: Frame[] = [];
  /** For a finalizer, how many of the tasks that it finalizes are placed. */
  const finalizedCount = new Map<PlanNode, number>();
  /** Finalizers to try again once the key is placed. */
  const postponed = new Map<PlanNode, PlanNode[]>();

  function enter(node: PlanNode): void {
    node.depth = stack.length;
    stack.push({ node, placedBefore: order.length, edge: undefined, targets: [], taken: 0, stage: 0 });
  }

  function count(node: PlanNode, change: number): void {
    for (const finalizer of node.finalizedBy) {
      finalizedCount.set(finalizer, (finalizedCount.get(finalizer) ?? 0) + change);
    }
  }

  function nextStage(frame: Frame): void {
    const { node } = frame;
    // Most tasks have nothing but dependencies.
    if (
      frame.edge === 'dependsOn' &&
      node.mustRunAfter.length + node.finalizes.length + node.shouldRunAfter.length === 0
    ) {
      frame.stage = EDGES.length - 1;
    }
    frame.edge = (node.required ? EDGES : FINALIZER_EDGES)[frame.stage++];
    frame.taken = 0;
    if (frame.edge === undefined) return void stack.pop();
    frame.targets = node[frame.edge];
    if (frame.edge !== 'finalizedBy') return;
    node.depth = -1;
    node.index = order.push(node) - 1;
    if (node.finalizedBy.length > 0) count(node, 1);
    if (postponed.has(node)) frame.targets = [...frame.targets, ...postponed.get(node)!];
  }

  /** The top of the stack must wait for `blocker`, which waits for it. Takes back the last step that was a choice. */
  function backtrack(blocker: PlanNode): void {
    const start = blocker.depth;
    const last = (edge: Edge): number => {
      let depth = stack.length - 1;
      while (depth >= start && stack[depth]!.edge !== edge) depth--;
      return depth >= start ? depth : -1;
    };
    const finalizerDepth = last('finalizedBy');
    const depth = finalizerDepth >= 0 ? finalizerDepth : last('shouldRunAfter');
    if (depth < 0) {
      throw new CircularDependencyError(
        stack.slice(start).map(({ node, edge }) => ({ path: node.task.path, kind: edge! })),
      );
    }
    const { node, targets, taken } = stack[depth]!;
    const target = targets[taken - 1]!;
    if (finalizerDepth >= 0) postponed.set(blocker, [...(postponed.get(blocker) ?? []), target]);
    else node.shouldRunAfter = node.shouldRunAfter.filter((other) => other !== target);
    const undone = stack.splice(depth + 1);
    for (const frame of undone) frame.node.depth = -1;
    for (const placed of order.splice(undone[0]?.placedBefore ?? order.length)) {
      placed.index = -1;
      count(placed, -1);
    }
  }

  function visit(root: PlanNode): void {
    if (root.index < 0) enter(root);
    for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
      if (frame.taken === frame.targets.length) {
        nextStage(frame);
        continue;
      }
      const target = frame.targets[frame.taken++]!;
      if (target.index >= 0) continue;
      if (
        frame.edge === 'finalizedBy' &&
        (target.depth >= 0 || finalizedCount.get(target) !== target.finalizes.length)
      ) {
        continue;
      }
      if (target.depth >= 0) backtrack(target);
      else enter(target);
    }
  }

  requested.forEach(visit);
  // What is left are finalizers of tasks that only they bring in. The loop also reaches the nodes that it adds.
  for (let i = 0; i < order.length; i++) order[i]!.finalizedBy.forEach(visit);
  return order;
}

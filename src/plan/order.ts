// Puts a plan's tasks in order, depth first, on a stack of its own so that a long chain cannot overflow Node's.
import { CircularDependencyError } from '../errors/circular-dependency-error.js';
import { addToList, type PlanNode } from './plan-node.js';

type Edge = 'dependsOn' | 'mustRunAfter' | 'finalizes' | 'shouldRunAfter' | 'finalizedBy';

/** The order in which a task's edges are followed. It is placed before the last kind, so its finalizers come next. */
const EDGES: readonly Edge[] = ['dependsOn', 'mustRunAfter', 'finalizes', 'shouldRunAfter', 'finalizedBy'];
/** The same for a task that is not required. What only a finalizer needs comes after the tasks that make it owed. */
const FINALIZER_EDGES: readonly Edge[] = ['finalizes', 'dependsOn', 'mustRunAfter', 'shouldRunAfter', 'finalizedBy'];

/** A task whose edges are being followed. */
interface Frame {
  readonly node: PlanNode;
  /** How many tasks were placed when this one was entered. */
  readonly placedBefore: number;
  /** How many kinds of edge have been begun. */
  kindsBegun: number;
  /** The kind of edge that is being followed, its targets, and how many of those have been taken. */
  edge: Edge | undefined;
  targets: readonly PlanNode[];
  targetsTaken: number;
}

/** Gives each node its `index`, and takes out the `shouldRunAfter` edges that close a cycle. */
export function orderNodes(requested: readonly PlanNode[]): PlanNode[] {
  const search = new OrderSearch();
  for (const node of requested) search.visit(node);
  // What is left are finalizers of tasks that only they bring in. The loop also reaches the nodes that it adds.
  for (const node of search.order) {
    node.finalizedBy.forEach((finalizer) => search.visit(finalizer));
  }
  return search.order;
}

class OrderSearch {
  readonly order: PlanNode[] = [];
  readonly #stack: Frame[] = [];
  /** For each finalizer, how many of the tasks that it finalizes are placed. */
  readonly #finalizedCounts = new Map<PlanNode, number>();
  /** For a task, the finalizers to try again once it is placed. */
  readonly #postponed = new Map<PlanNode, PlanNode[]>();

  /** Places a task, after all that it waits for. */
  visit(root: PlanNode): void {
    if (!isPlaced(root)) this.#enter(root);
    while (this.#stack.length > 0) {
      const frame = this.#stack.at(-1)!;
      if (frame.targetsTaken < frame.targets.length) this.#takeNextTarget(frame);
      else this.#beginNextKind(frame);
    }
  }

  #enter(node: PlanNode): void {
    node.depth = this.#stack.length;
    const placedBefore = this.order.length;
    this.#stack.push({ node, placedBefore, kindsBegun: 0, edge: undefined, targets: [], targetsTaken: 0 });
  }

  #beginNextKind(frame: Frame): void {
    const { node } = frame;
    if (frame.edge === 'dependsOn' && hasOnlyDependencies(node) && !this.#postponed.has(node)) {
      this.#place(node);
      this.#stack.pop();
      return;
    }

    const edge = (node.required ? EDGES : FINALIZER_EDGES)[frame.kindsBegun];
    if (edge === undefined) {
      this.#stack.pop();
      return;
    }
    frame.kindsBegun++;
    frame.edge = edge;
    frame.targets = node[edge];
    frame.targetsTaken = 0;
    if (edge === 'finalizedBy') {
      this.#place(node);
      const postponed = this.#postponed.get(node);
      if (postponed) frame.targets = [...frame.targets, ...postponed];
    }
  }

  #takeNextTarget(frame: Frame): void {
    const target = frame.targets[frame.targetsTaken]!;
    frame.targetsTaken++;
    if (isPlaced(target)) return;

    const isWaiting = target.depth >= 0;
    if (frame.edge === 'finalizedBy') {
      const isDue = this.#finalizedCounts.get(target) === target.finalizes.length;
      if (isDue && !isWaiting) this.#enter(target);
    } else if (isWaiting) {
      this.#backtrack(target);
    } else {
      this.#enter(target);
    }
  }

  /**
   * The top of the stack must wait for `blocker`, which waits for it. This takes back the last step that was a choice:
   * to place a finalizer early, or else to honour a `shouldRunAfter`.
   */
  #backtrack(blocker: PlanNode): void {
    const cycle = this.#stack.slice(blocker.depth);
    const lastToFollow = (edge: Edge): Frame | undefined => cycle.findLast((frame) => frame.edge === edge);
    const choice = lastToFollow('finalizedBy') ?? lastToFollow('shouldRunAfter');
    if (!choice) {
      throw new CircularDependencyError(cycle.map(({ node, edge }) => ({ path: node.task.path, kind: edge! })));
    }

    const target = choice.targets[choice.targetsTaken - 1]!;
    if (choice.edge === 'finalizedBy') addToList(this.#postponed, blocker, target);
    else choice.node.shouldRunAfter = choice.node.shouldRunAfter.filter((other) => other !== target);
    this.#unwindTo(choice);
  }

  /** Undoes all that was done since `frame` took its last target. */
  #unwindTo(frame: Frame): void {
    const undone = this.#stack.splice(this.#stack.lastIndexOf(frame) + 1);
    for (const { node } of undone) node.depth = -1;
    const keptCount = undone[0]?.placedBefore ?? this.order.length;
    for (const node of this.order.splice(keptCount)) {
      node.index = -1;
      this.#countForFinalizers(node, -1);
    }
  }

  #place(node: PlanNode): void {
    node.depth = -1;
    node.index = this.order.length;
    this.order.push(node);
    if (node.finalizedBy.length > 0) this.#countForFinalizers(node, 1);
  }

  #countForFinalizers(node: PlanNode, change: 1 | -1): void {
    for (const finalizer of node.finalizedBy) {
      this.#finalizedCounts.set(finalizer, (this.#finalizedCounts.get(finalizer) ?? 0) + change);
    }
  }
}

function hasOnlyDependencies({ mustRunAfter, shouldRunAfter, finalizes, finalizedBy }: PlanNode): boolean {
  return mustRunAfter.length + shouldRunAfter.length + finalizes.length + finalizedBy.length === 0;
}

function isPlaced(node: PlanNode): boolean {
  return node.index >= 0;
}

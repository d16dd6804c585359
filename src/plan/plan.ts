// Finds the tasks of a run and the edges between them. It is pure: nothing here has an effect.
import { invalidSetting } from '../checks/values.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { didYouMean } from '../errors/suggest.js';
import { compareText } from '../files/paths.js';
import { appended } from '../tasks/lists.js';
import { refuseHidingFields } from '../tasks/misuse.js';
import { absolutePath } from '../tasks/names.js';
import { producersOf, resolveRelation } from '../tasks/resolve-relation.js';
import type { TaskProvider } from '../tasks/task-provider.js';
import { isTask } from '../tasks/task-reference.js';
import { stateOf, type DeclaredInputs } from '../tasks/task-state.js';
import { Task } from '../tasks/task.js';
import { orderNodes } from './order.js';
import { closeOver, createNode, type PlanNode } from './plan-node.js';

export interface Plan {
  /** In the order of a run at concurrency 1. */
  readonly nodes: readonly PlanNode[];
  readonly requested: readonly PlanNode[];
  readonly byPath: ReadonlyMap<string, PlanNode>;
}

export function createPlan(requestedTasks: readonly Task[], excluded: ReadonlySet<Task>): Plan {
  const byPath = new Map<string, PlanNode>();
  const included = (task: Task): boolean => !excluded.has(task);

  function nodeFor(task: Task): PlanNode {
    const { path } = task;
    let node = byPath.get(path);
    if (!node) byPath.set(path, (node = createNode(task)));
    if (node.task === task) return node;
    throw new SlipwayError(
      'DUPLICATE_TASK',
      `Two different tasks in one graph have the path '${path}'. Rename one; if one replaced the other, refer to it by name or by provider.`,
    );
  }

  function nodesFor(tasks: readonly Task[]): PlanNode[] {
    return sorted((excluded.size > 0 ? tasks.filter(included) : tasks).map(nodeFor));
  }

  function lookup(name: string, askedBy: string): Task {
    const path = absolutePath(':', name);
    const task = byPath.get(path)?.task ?? [...excluded].find((other) => other.path === path);
    if (task) return task;
    const near = didYouMean(
      name,
      [...byPath.values()].map((node) => node.task.name),
    );
    throw new SlipwayError(
      'UNKNOWN_TASK',
      `Task '${name}', asked for by ${askedBy}, is not among the tasks given to the graph.${near}`,
    );
  }

  function planned(node: PlanNode, kind: 'mustRunAfter' | 'shouldRunAfter'): PlanNode[] {
    return nodesFor(
      resolveRelation(node.task, kind, lookup, true).filter((task) => byPath.get(task.path)?.task === task),
    );
  }

  const requested = [...new Set(requestedTasks)].filter(included).map(nodeFor);
  const ordered: PlanNode[] = [];
  const finalized = new Map<PlanNode, PlanNode[]>();
  // The loop also reaches the nodes that it adds.
  byPath.forEach((node) => {
    if (node.task.constructor !== Task) refuseHidingFields(node.task);
    const { inputs, finalizedBy, mustRunAfter, shouldRunAfter } = stateOf(node.task);
    const dependencies = resolveRelation(node.task, 'dependsOn', lookup);
    node.dependsOn = nodesFor(inputs ? [...dependencies, ...impliedBy(inputs, node.task)] : dependencies);
    if (mustRunAfter ?? shouldRunAfter) ordered.push(node);
    if (!finalizedBy) return;
    node.finalizedBy = nodesFor(resolveRelation(node.task, 'finalizedBy', lookup));
    for (const finalizer of node.finalizedBy) finalized.set(finalizer, appended(finalized.get(finalizer), node));
  });
  for (const node of ordered) {
    for (const kind of ['mustRunAfter', 'shouldRunAfter'] as const) node[kind] = planned(node, kind);
  }
  for (const [finalizer, nodes] of finalized) finalizer.finalizes = sorted(nodes);

  if (finalized.size > 0) {
    for (const node of byPath.values()) node.required = false;
    requireAll(requested);
  }
  const nodes = orderNodes(requested);
  if (finalized.size > 0) requireEarlyNodes(nodes);
  return { nodes, requested, byPath };
}

/** Finds a task in a plan. A relative path starts at the project whose path is `from`. */
export function findNode(plan: Plan, task: Task | TaskProvider | string, from = ':'): PlanNode | undefined {
  if (typeof task !== 'string' && typeof task?.path !== 'string') {
    throw invalidSetting('The task to look up', 'a task, a provider or a path', task);
  }
  const node = plan.byPath.get(typeof task === 'string' ? absolutePath(from, task) : task.path);
  return isTask(task) && node?.task !== task ? undefined : node;
}

function impliedBy({ files }: DeclaredInputs, task: Task): Task[] {
  return files.flatMap((input) => producersOf(input.files)).filter((producer) => producer !== task);
}

/** Sorts by path, with each node once. */
function sorted(nodes: PlanNode[]): PlanNode[] {
  // Most lists are short, and `sort` sets up a kilobyte for any.
  if (nodes.length === 2 && nodes[0] !== nodes[1]) {
    return byPathOrder(nodes[0]!, nodes[1]!) > 0 ? nodes.reverse() : nodes;
  }
  return nodes.length < 2 ? nodes : [...new Set(nodes)].sort(byPathOrder);
}

function byPathOrder(a: PlanNode, b: PlanNode): number {
  return compareText(a.task.path, b.task.path);
}

/** An ordering rule can put a finalizer's dependency before the point where the finalizer is owed. It cannot wait for that, then. */
function requireEarlyNodes(nodes: readonly PlanNode[]): void {
  const owed = new Set<PlanNode>();
  for (const node of nodes) {
    if (!owed.has(node)) requireAll([node]);
    closeOver(node.finalizedBy, (other) => !owed.has(other) && Boolean(owed.add(other)));
  }
}

function requireAll(nodes: readonly PlanNode[]): void {
  closeOver(nodes, (node) => !node.required && (node.required = true));
}

// Finds the tasks of a run and the edges between them. It is pure: nothing here has an effect.
import { SlipwayError } from '../errors/slipway-error.js';
import { didYouMean } from '../errors/suggest.js';
import { compareText } from '../files/paths.js';
import { absolutePath } from '../tasks/names.js';
import type { TaskProvider } from '../tasks/task-provider.js';
import { addProducers, isTask, resolveRelation } from '../tasks/task-relation.js';
import { stateOf } from '../tasks/task-state.js';
import type { Task } from '../tasks/task.js';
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
    let node = byPath.get(task.path);
    if (!node) byPath.set(task.path, (node = createNode(task)));
    if (node.task === task) return node;
    throw new SlipwayError('DUPLICATE_TASK', `Two different tasks in one graph have the path '${task.path}'. Rename one; if one replaced the other, refer to it by name or by provider.`);
  }

  function lookup(name: string, askedBy: string): Task {
    const path = absolutePath(':', name);
    const task = byPath.get(path)?.task ?? [...excluded].find((other) => other.path === path);
    if (task) return task;
    const near = didYouMean(name, [...byPath.values()].map((node) => node.task.name));
    throw new SlipwayError('UNKNOWN_TASK', `Task '${name}', asked for by ${askedBy}, is not among the tasks given to the graph.${near}`);
  }

  function planned(node: PlanNode, kind: 'mustRunAfter' | 'shouldRunAfter'): PlanNode[] {
    const others = [...resolveRelation(node.task, kind, lookup, true)].filter((task) => byPath.get(task.path)?.task === task);
    return sorted(others.map(nodeFor));
  }

  const requested = [...new Set(requestedTasks)].filter(included).map(nodeFor);
  // The loop also reaches the nodes that it adds.
  for (const node of byPath.values()) {
    const { inputs, finalizedBy } = stateOf(node.task);
    const dependencies = resolveRelation(node.task, 'dependsOn', lookup);
    if (inputs) {
      const producers = new Set<Task>();
      for (const { files } of inputs.files) addProducers(files, producers);
      for (const producer of producers) if (producer !== node.task) dependencies.add(producer);
    }
    node.dependsOn = sorted([...dependencies].filter(included).map(nodeFor));
    if (finalizedBy) node.finalizedBy = sorted([...resolveRelation(node.task, 'finalizedBy', lookup)].filter(included).map(nodeFor));
  }

  const finalized = new Map<PlanNode, PlanNode[]>();
  for (const node of byPath.values()) {
    const { mustRunAfter, shouldRunAfter } = stateOf(node.task);
    if (mustRunAfter) node.mustRunAfter = planned(node, 'mustRunAfter');
    if (shouldRunAfter) node.shouldRunAfter = planned(node, 'shouldRunAfter');
    for (const finalizer of node.finalizedBy) {
      if (finalized.has(finalizer)) finalized.get(finalizer)!.push(node);
      else finalized.set(finalizer, [node]);
    }
  }
  for (const [finalizer, nodes] of finalized) finalizer.finalizes = sorted(nodes);

  closeOver(requested, (node) => !node.required && (node.required = true));
  const nodes = orderNodes(requested);
  if (finalized.size > 0) requireEarlyNodes(nodes);
  return { nodes, requested, byPath };
}

/** Finds a task in a plan. A relative path starts at the project whose path is `from`. */
export function findNode(plan: Plan, task: Task | TaskProvider | string, from = ':'): PlanNode | undefined {
  const node = plan.byPath.get(typeof task === 'string' ? absolutePath(from, task) : task.path);
  return isTask(task) && node?.task !== task ? undefined : node;
}

function sorted(nodes: PlanNode[]): PlanNode[] {
  return nodes.sort((a, b) => compareText(a.task.path, b.task.path));
}

/** An ordering rule can put a finalizer's dependency before the point where the finalizer is owed. It cannot wait for that, then. */
function requireEarlyNodes(nodes: readonly PlanNode[]): void {
  const owed = new Set<PlanNode>();
  for (const node of nodes) {
    if (!owed.has(node)) closeOver([node], (early) => !early.required && (early.required = true));
    closeOver(node.finalizedBy, (other) => !owed.has(other) && Boolean(owed.add(other)));
  }
}

// Finds the tasks of a run and the edges between them.
import { SlipwayError } from '../errors/slipway-error.js';
import { didYouMean } from '../errors/suggest.js';
import { compareText } from '../files/paths.js';
import { refuseHidingFields } from '../tasks/misuse.js';
import { absolutePath } from '../tasks/names.js';
import { producersOf, resolveRelation } from '../tasks/resolve-relation.js';
import { stateOf } from '../tasks/task-state.js';
import { Task } from '../tasks/task.js';
import { addToList, createNode, type PlanNode } from './plan-node.js';

const ORDERING_RULES = ['mustRunAfter', 'shouldRunAfter'] as const;

/** It skips the relations and inputs that a task does not declare, which shows in the graph benchmark. */
export class NodeFinder {
  readonly byPath = new Map<string, PlanNode>();
  readonly #excluded: ReadonlySet<Task>;
  /** For each finalizer, the tasks that it finalizes. */
  readonly #finalized = new Map<PlanNode, PlanNode[]>();
  readonly #withOrderingRules: PlanNode[] = [];

  constructor(excluded: ReadonlySet<Task>) {
    this.#excluded = excluded;
  }

  get hasFinalizers(): boolean {
    return this.#finalized.size > 0;
  }

  /** Gives the nodes of the requested tasks. `byPath` then holds them and all that they bring in. */
  find(requestedTasks: readonly Task[]): PlanNode[] {
    const requested = this.#nodesFor([...new Set(requestedTasks)]);
    // The loop also reaches the nodes that it adds.
    for (const node of this.byPath.values()) {
      if (node.task.constructor !== Task) refuseHidingFields(node.task);
      this.#addDependencies(node);
      this.#addFinalizers(node);
      const { mustRunAfter, shouldRunAfter } = stateOf(node.task);
      if (mustRunAfter ?? shouldRunAfter) this.#withOrderingRules.push(node);
    }
    // An ordering rule brings in no task, and counts only between those that are planned.
    for (const node of this.#withOrderingRules) this.#addOrderingRules(node);
    for (const [finalizer, nodes] of this.#finalized) finalizer.finalizes = sortedByPath(nodes);
    return requested;
  }

  #addDependencies(node: PlanNode): void {
    const { task } = node;
    const dependencies = resolveRelation(task, 'dependsOn', this.#lookUp);
    const { inputs } = stateOf(task);
    if (inputs) {
      const producers = inputs.files.flatMap((input) => producersOf(input.files));
      for (const producer of producers) if (producer !== task) dependencies.push(producer);
    }
    node.dependsOn = sortedByPath(this.#nodesFor(dependencies));
  }

  #addFinalizers(node: PlanNode): void {
    if (!stateOf(node.task).finalizedBy) return;
    const finalizers = resolveRelation(node.task, 'finalizedBy', this.#lookUp);
    node.finalizedBy = sortedByPath(this.#nodesFor(finalizers));
    for (const finalizer of node.finalizedBy) addToList(this.#finalized, finalizer, node);
  }

  #addOrderingRules(node: PlanNode): void {
    for (const kind of ORDERING_RULES) {
      if (!stateOf(node.task)[kind]) continue;
      const createdOnly = true;
      const earlier = resolveRelation(node.task, kind, this.#lookUp, createdOnly);
      const planned = earlier.filter((task) => this.byPath.get(task.path)?.task === task);
      node[kind] = sortedByPath(this.#nodesFor(planned));
    }
  }

  #nodesFor(tasks: readonly Task[]): PlanNode[] {
    const included = this.#excluded.size === 0 ? tasks : tasks.filter((task) => !this.#excluded.has(task));
    return included.map(this.#nodeFor);
  }

  readonly #nodeFor = (task: Task): PlanNode => {
    const { path } = task;
    const known = this.byPath.get(path);
    if (known?.task === task) return known;
    if (known) {
      throw new SlipwayError(
        'DUPLICATE_TASK',
        `Two different tasks in one graph have the path '${path}'. ` +
          'Rename one; if one replaced the other, refer to it by name or by provider.',
      );
    }
    const node = createNode(task);
    this.byPath.set(path, node);
    return node;
  };

  /** Resolves a name for a task that has no project to ask. */
  readonly #lookUp = (name: string, askedBy: string): Task => {
    const path = absolutePath(':', name);
    const task = this.byPath.get(path)?.task ?? [...this.#excluded].find((other) => other.path === path);
    if (task) return task;
    const names = Array.from(this.byPath.values(), (node) => node.task.name);
    throw new SlipwayError(
      'UNKNOWN_TASK',
      `Task '${name}', asked for by ${askedBy}, is not among the tasks given to the graph.${didYouMean(name, names)}`,
    );
  };
}

/** Each node comes once. Most lists are in order already, and sorting even a short one allocates. */
function sortedByPath(nodes: PlanNode[]): PlanNode[] {
  return nodes.every(isInOrder) ? nodes : [...new Set(nodes)].sort(byPath);
}

function isInOrder(node: PlanNode, index: number, nodes: readonly PlanNode[]): boolean {
  return index === 0 || byPath(nodes[index - 1]!, node) < 0;
}

function byPath(a: PlanNode, b: PlanNode): number {
  return compareText(a.task.path, b.task.path);
}

// Knows which planned task writes where.
import { ancestorsOf } from '../../files/paths.js';
import { addToList, type PlanNode } from '../../plan/plan-node.js';
import { stateOf } from '../../tasks/task-state.js';
import type { Task } from '../../tasks/task.js';
import { declaredOutputs, type Output } from './outputs.js';

export interface Writer {
  readonly node: PlanNode;
  readonly output: Output;
}

type WritersByPath = Map<string, Writer[]>;

const NONE: readonly Writer[] = [];

export class PlannedOutputs {
  readonly #byNode = new Map<PlanNode, readonly Output[]>();
  readonly #at: WritersByPath = new Map();
  readonly #below: WritersByPath = new Map();
  readonly #dirOf: (task: Task) => string;

  constructor(nodes: readonly PlanNode[], dirOf: (task: Task) => string) {
    this.#dirOf = dirOf;
    for (const node of nodes) {
      if (stateOf(node.task).outputs) this.#add(node, declaredOutputs(node.task, dirOf));
    }
  }

  /** Asks a task for its outputs again, and tells whether they have changed. An action may have set a version, say. */
  update(node: PlanNode): boolean {
    const now = declaredOutputs(node.task, this.#dirOf);
    if (areSame(this.of(node), now)) return false;

    for (const { path } of this.of(node)) {
      withdraw(this.#at, path, node);
      for (const folder of ancestorsOf(path)) withdraw(this.#below, folder, node);
    }
    this.#add(node, now);
    return true;
  }

  of(node: PlanNode): readonly Output[] {
    return this.#byNode.get(node) ?? [];
  }

  /** The outputs that are `path`, or hold it. */
  holding(path: string): readonly Writer[] {
    let writers = this.#at.get(path) ?? NONE;
    for (const folder of ancestorsOf(path)) {
      const above = this.#at.get(folder);
      if (above) writers = [...writers, ...above];
    }
    return writers;
  }

  /** The outputs that lie below `path`. */
  below(path: string): readonly Writer[] {
    return this.#below.get(path) ?? NONE;
  }

  /** The other tasks that may write to this one's outputs. */
  neighboursOf(node: PlanNode): PlanNode[] {
    return this.#others(node, () => true);
  }

  /** The other tasks that do. One that has only some paths in a folder further up is not counted. */
  sharersOf(node: PlanNode): PlanNode[] {
    return this.#others(node, (above, path) => !above.isShared || above.path === path);
  }

  #add(node: PlanNode, outputs: readonly Output[]): void {
    this.#byNode.set(node, outputs);
    for (const output of outputs) {
      const writer = { node, output };
      addToList(this.#at, output.path, writer);
      for (const folder of ancestorsOf(output.path)) addToList(this.#below, folder, writer);
    }
  }

  /** `counts` is asked about each output that is one of the task's, or holds it. */
  #others(node: PlanNode, counts: (above: Output, path: string) => boolean): PlanNode[] {
    const others = new Set<PlanNode>();
    for (const { path, isShared } of this.of(node)) {
      if (isShared) continue;
      for (const writer of this.below(path)) others.add(writer.node);
      for (const writer of this.holding(path)) if (counts(writer.output, path)) others.add(writer.node);
    }
    others.delete(node);
    return [...others];
  }
}

function areSame(a: readonly Output[], b: readonly Output[]): boolean {
  return (
    a.length === b.length && a.every(({ path, type }, index) => path === b[index]!.path && type === b[index]!.type)
  );
}

function withdraw(writers: WritersByPath, path: string, node: PlanNode): void {
  const others = writers.get(path)!.filter((writer) => writer.node !== node);
  writers.set(path, others);
}

// Knows which planned task writes where.
import { dirname } from 'node:path';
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
  // Thousands of files or tasks may ask about one folder.
  readonly #holdingFolder = new Map<string, readonly Writer[]>();
  readonly #around = new Map<string, ReadonlyMap<Task, PlanNode>>();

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

    const paths = this.of(node).map(({ path }) => path);
    for (const path of paths) withdraw(this.#at, path, node);
    for (const folder of new Set(paths.flatMap(ancestorsOf))) withdraw(this.#below, folder, node);
    this.#add(node, now);
    this.#holdingFolder.clear();
    this.#around.clear();
    return true;
  }

  of(node: PlanNode): readonly Output[] {
    return this.#byNode.get(node) ?? [];
  }

  /** The outputs that are `path`, or hold it. */
  holding(path: string): readonly Writer[] {
    const folder = dirname(path);
    const own = this.#at.get(path) ?? NONE;
    if (folder === path) return own;

    if (!this.#holdingFolder.has(folder)) this.#holdingFolder.set(folder, this.holding(folder));
    const above = this.#holdingFolder.get(folder)!;
    if (above.length === 0) return own;
    return own.length === 0 ? above : [...own, ...above];
  }

  /** The outputs that lie below `path`. */
  below(path: string): readonly Writer[] {
    return this.#below.get(path) ?? NONE;
  }

  /** The tasks that may write to a path, within it, or to a folder around it. */
  writersAround(path: string): ReadonlyMap<Task, PlanNode> {
    if (!this.#around.has(path)) {
      const writers = [...this.below(path), ...this.holding(path)];
      this.#around.set(path, new Map(writers.map(({ node }) => [node.task, node])));
    }
    return this.#around.get(path)!;
  }

  /** Whether no other task may write to an output. */
  isAlone(node: PlanNode, { path }: Output): boolean {
    const isOwn = (writer: Writer): boolean => writer.node === node;
    return this.below(path).every(isOwn) && this.holding(path).every(isOwn);
  }

  /** Another task that writes to this one's outputs. One that has only some paths in a folder further up does not. */
  sharerOf(node: PlanNode): PlanNode | undefined {
    const isOther = (writer: Writer): boolean => writer.node !== node;
    for (const { path, isShared } of this.of(node)) {
      if (isShared) continue;
      const sharer =
        this.below(path).find(isOther) ??
        this.holding(path).find((above) => isOther(above) && (!above.output.isShared || above.output.path === path));
      if (sharer) return sharer.node;
    }
    return undefined;
  }

  #add(node: PlanNode, outputs: readonly Output[]): void {
    this.#byNode.set(node, outputs);
    for (const output of outputs) {
      const writer = { node, output };
      addToList(this.#at, output.path, writer);
      for (const folder of ancestorsOf(output.path)) addToList(this.#below, folder, writer);
    }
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

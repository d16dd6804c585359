// Knows which planned task writes where.
import { dirname } from 'node:path';
import { ancestorsOf } from '../../files/paths.js';
import { declaredOutputs, type Output } from './outputs.js';
import { appended } from '../../tasks/lists.js';
import { stateOf } from '../../tasks/task-state.js';
import type { Task } from '../../tasks/task.js';
import type { PlanNode } from '../../plan/plan-node.js';

export interface Writer {
  readonly node: PlanNode;
  readonly output: Output;
}

export class PlannedOutputs {
  readonly #byNode = new Map<PlanNode, readonly Output[]>();
  readonly #at = new Map<string, Writer[]>();
  readonly #below = new Map<string, Writer[]>();
  /** What `holding` gave for each folder so far. */
  readonly #holding = new Map<string, readonly Writer[]>();
  #lastFolders: readonly string[] = [];
  readonly #dirOf: (task: Task) => string;

  constructor(nodes: readonly PlanNode[], dirOf: (task: Task) => string) {
    this.#dirOf = dirOf;
    for (const node of nodes) if (stateOf(node.task).outputs) this.#add(node, declaredOutputs(node.task, dirOf));
  }

  /** Asks a task for its outputs again, and tells whether they have changed. An action may have set a version, say. */
  update(node: PlanNode): boolean {
    const [before, now] = [this.of(node), declaredOutputs(node.task, this.#dirOf)];
    if (
      now.length === before.length &&
      now.every(({ path, type }, index) => path === before[index]!.path && type === before[index]!.type)
    ) {
      return false;
    }
    const withdraw = (writers: Map<string, Writer[]>, path: string): unknown =>
      writers.set(
        path,
        writers.get(path)!.filter((writer) => writer.node !== node),
      );
    for (const { path } of before) {
      withdraw(this.#at, path);
      for (const folder of ancestorsOf(path)) withdraw(this.#below, folder);
    }
    this.#holding.clear();
    this.#add(node, now);
    return true;
  }

  of(node: PlanNode): readonly Output[] {
    return this.#byNode.get(node) ?? [];
  }

  /** The outputs that are `path`, or hold it. */
  holding(path: string): readonly Writer[] {
    const folder = dirname(path);
    if (folder === path) return this.#at.get(path) ?? [];
    if (!this.#holding.has(folder)) this.#holding.set(folder, this.holding(folder));
    const above = this.#holding.get(folder)!;
    return this.#at.get(path)?.concat(above) ?? above;
  }

  /** The outputs that lie below `path`. */
  below(path: string): readonly Writer[] {
    return this.#below.get(path) ?? [];
  }

  /** The other tasks that may write to this one's outputs. */
  neighboursOf(node: PlanNode): PlanNode[] {
    return this.#others(node, (path) => [...this.below(path), ...this.holding(path)]);
  }

  /** The other tasks that do. One that has only some paths in a folder further up is not counted. */
  sharersOf(node: PlanNode): PlanNode[] {
    return this.#others(node, (path) => [
      ...this.below(path),
      ...this.holding(path).filter(({ output }) => !output.members || output.path === path),
    ]);
  }

  #add(node: PlanNode, outputs: readonly Output[]): void {
    this.#byNode.set(node, outputs);
    for (const output of outputs) {
      const writer = { node, output };
      this.#at.set(output.path, appended(this.#at.get(output.path), writer));
      for (const folder of this.#foldersAbove(output.path)) {
        this.#below.set(folder, appended(this.#below.get(folder), writer));
      }
    }
  }

  /** Outputs tend to come folder by folder, so the last answer is kept. */
  #foldersAbove(path: string): readonly string[] {
    return this.#lastFolders[0] === dirname(path) && dirname(path) !== path
      ? this.#lastFolders
      : (this.#lastFolders = ancestorsOf(path));
  }

  #others(node: PlanNode, writersTo: (path: string) => Writer[]): PlanNode[] {
    const others = new Set<PlanNode>();
    for (const { members, path } of this.of(node)) {
      if (!members) for (const writer of writersTo(path)) if (writer.node !== node) others.add(writer.node);
    }
    return [...others];
  }
}

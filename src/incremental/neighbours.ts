// The other tasks of a run that write into the outputs of one task.
import { displayPath } from '../files/paths.js';
import type { PlanNode } from '../plan/plan-node.js';
import type { Task } from '../tasks/task.js';
import type { Claim, RunRecords } from './history/run-records.js';
import { holdsState, type OutputFile } from './ownership/ownership.js';
import type { Turn } from './turn.js';

/** Paths are as records hold them. */
export class Neighbours {
  readonly #nodes: ReadonlyMap<Task, PlanNode>;
  readonly #records: RunRecords;
  /** The task's declared outputs, which stay its own whoever made them. */
  readonly #roots: ReadonlySet<string>;

  static async of(turn: Turn): Promise<Neighbours> {
    const nodes = new Map(turn.scope.outputs.neighboursOf(turn.node).map((node) => [node.task, node]));
    if (nodes.size > 0) await turn.scope.records.load(nodes.keys(), turn.workspace);
    return new Neighbours(turn, nodes);
  }

  private constructor({ scope, outputs, workspace }: Turn, nodes: ReadonlyMap<Task, PlanNode>) {
    this.#nodes = nodes;
    this.#records = scope.records;
    this.#roots = new Set(outputs.map((output) => displayPath(workspace.dir, output.path)));
  }

  get isEmpty(): boolean {
    return this.#nodes.size === 0;
  }

  /** Those that own a path below the task's outputs. */
  ownersOf(path: string): PlanNode[] {
    return this.#roots.has(path) ? [] : this.#claimsTo(path).map(({ task }) => this.#nodes.get(task)!);
  }

  /** Whether a file is as one of them left it, and so holds no edit of the user's. */
  haveLeft(file: OutputFile): boolean {
    return this.#claimsTo(file.path).some(({ state }) => state !== undefined && holdsState(file, state));
  }

  #claimsTo(path: string): Claim[] {
    return this.isEmpty ? [] : this.#records.claimsTo(path).filter(({ task }) => this.#nodes.has(task));
  }
}

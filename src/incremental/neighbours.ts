// The other tasks of a run that write into the outputs of one task.
import { displayPath } from '../files/paths.js';
import type { PlanNode } from '../plan/plan-node.js';
import type { Task } from '../tasks/task.js';
import type { Claim } from './history/run-records.js';
import { holdsState, type OutputFile } from './ownership/ownership.js';
import type { Turn } from './turn.js';

type Crowd = ReadonlyMap<Task, PlanNode>;

/** Paths are as records hold them. */
export class Neighbours {
  readonly #turn: Turn;
  /** For each output that the task does not have to itself, all who write there. */
  readonly #crowds: readonly Crowd[];
  /** The task's declared outputs, which stay its own whoever made them. */
  #roots: ReadonlySet<string> | undefined;

  static async of(turn: Turn): Promise<Neighbours> {
    const { outputs, records, observer } = turn.scope;
    const crowded = turn.outputs.filter((output) => !output.isShared && !outputs.isAlone(turn.node, output));
    const crowds = crowded.map(({ path }) => outputs.writersAround(path));
    for (const crowd of crowds) await records.load(crowd, turn.workspace, observer?.records);
    return new Neighbours(turn, crowds);
  }

  private constructor(turn: Turn, crowds: readonly Crowd[]) {
    this.#turn = turn;
    this.#crowds = crowds;
  }

  get isEmpty(): boolean {
    return this.#crowds.length === 0;
  }

  /** Those that own a path below the task's outputs. */
  ownersOf(path: string): PlanNode[] {
    const { outputs, workspace } = this.#turn;
    this.#roots ??= new Set(outputs.map((output) => displayPath(workspace.dir, output.path)));
    return this.#roots.has(path) ? [] : this.#claimsTo(path).map(({ task }) => this.#nodeOf(task)!);
  }

  /** Whether a file is as one of them left it, and so holds no edit of the user's. */
  haveLeft(file: OutputFile): boolean {
    return this.#claimsTo(file.path).some(({ state }) => state !== undefined && holdsState(file, state));
  }

  #claimsTo(path: string): Claim[] {
    return this.isEmpty ? [] : this.#turn.scope.records.claimsTo(path).filter(({ task }) => this.#nodeOf(task));
  }

  #nodeOf(task: Task): PlanNode | undefined {
    return task === this.#turn.task ? undefined : this.#crowds.find((crowd) => crowd.has(task))?.get(task);
  }
}

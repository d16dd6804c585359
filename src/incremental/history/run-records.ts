// What one run knows of its tasks' records.
import { addToList } from '../../plan/plan-node.js';
import type { Task } from '../../tasks/task.js';
import { byPath, type FileState } from '../fingerprints/file-state.js';
import { type Workspace } from '../fingerprints/workspace.js';
import { lastStatesIn, TaskHistory, type Reading, type SuccessRecord } from './history.js';
import type { KeptRecords } from './kept-records.js';

/** A record as this run last read or wrote it, without its inputs. */
export interface KnownRecord {
  readonly checksum: string | undefined;
  readonly owned: readonly string[];
  readonly left: readonly FileState[];
  readonly success: Pick<SuccessRecord, 'declaredOutputs' | 'outputs'> | undefined;
  /** The paths that the task wrote in this run. */
  readonly written: ReadonlySet<string>;
}

/** A task that owns a path, and how it left the file. */
export interface Claim {
  readonly task: Task;
  readonly state: FileState | undefined;
}

const NOTHING: ReadonlySet<string> = new Set();

export class RunRecords {
  readonly #known = new Map<Task, KnownRecord>();
  /** For each path, the tasks of the run that own it. */
  readonly #owners = new Map<string, Claim[]>();
  /** The records whose paths are not among the owners yet. Most runs never ask. */
  readonly #unindexed = new Set<Task>();
  readonly #loaded = new WeakSet<object>();

  get(task: Task): KnownRecord | undefined {
    return this.#known.get(task);
  }

  note(task: Task, { record, checksum }: Reading, written = NOTHING): void {
    if (!this.#unindexed.has(task)) this.#withdraw(task);
    const { owned = [], left = [], success } = record ?? {};
    const outcome = success && { declaredOutputs: success.declaredOutputs, outputs: success.outputs };
    this.#known.set(task, { checksum, owned, left, success: outcome, written });
    this.#unindexed.add(task);
  }

  /** Reads the records of those tasks that have not had their turn. */
  async load(tasks: ReadonlyMap<Task, unknown>, workspace: Workspace, kept: KeptRecords | undefined): Promise<void> {
    if (this.#loaded.has(tasks)) return;
    for (const task of tasks.keys()) {
      if (this.#known.has(task)) continue;
      const reading = await new TaskHistory(workspace, task.path, kept).read();
      if (!this.#known.has(task)) this.note(task, reading);
    }
    this.#loaded.add(tasks);
  }

  /** `path` is as records hold it. Only the records that are known count. */
  claimsTo(path: string): readonly Claim[] {
    if (this.#unindexed.size > 0) this.#index();
    return this.#owners.get(path) ?? [];
  }

  #index(): void {
    for (const task of this.#unindexed) {
      const known = this.#known.get(task)!;
      const states = byPath(lastStatesIn(known));
      for (const path of known.owned) addToList(this.#owners, path, { task, state: states.get(path) });
    }
    this.#unindexed.clear();
  }

  #withdraw(task: Task): void {
    for (const path of this.#known.get(task)?.owned ?? []) {
      const others = this.#owners.get(path)!.filter((claim) => claim.task !== task);
      this.#owners.set(path, others);
    }
  }
}

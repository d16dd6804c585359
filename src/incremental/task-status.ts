// Holds a task against the record of its last run, and keeps that record.
import { resolve } from 'node:path';
import { messageOf } from '../errors/describe.js';
import { displayPath, isWithin } from '../files/paths.js';
import { agreeIn, changesSince, type Changes } from './history/changes.js';
import { TaskHistory, type TaskRecord, type TaskSnapshot } from './history/history.js';
import { hasHiddenAction, implementationOf } from './fingerprints/implementation.js';
import { fingerprintInputs } from './input-step.js';
import type { InputFingerprint, LiveInputs } from './fingerprints/input-fingerprint.js';
import type { InputGroup } from './fingerprints/input-listing.js';
import { listOutputFiles } from './outputs/outputs.js';
import { byPath, stampOf, type FileState, type LiveFile } from './fingerprints/workspace.js';
import { stateOf } from '../tasks/task-state.js';
import { firstWith } from '../tasks/conditions.js';
import type { Turn } from './turn.js';

/** A task as it stands before its actions. It is up to date if there are no `reasons`. */
export interface Check extends Changes, TaskSnapshot {
  readonly groups: readonly InputGroup[];
  readonly inputs: LiveInputs;
  readonly outputs: readonly LiveFile[];
  readonly record: TaskRecord | undefined;
  readonly checksum: string | undefined;
  /** False if the task must run whatever a cache holds. */
  readonly mayLoad: boolean;
  /** Whether the outputs hold files that another task wrote. */
  readonly isShared: boolean;
}

export class TaskStatus {
  readonly #turn: Turn;
  readonly #history: TaskHistory;
  #hasWarned = false;

  constructor(turn: Turn) {
    this.#turn = turn;
    this.#history = new TaskHistory(turn.workspace, turn.task.path);
  }

  get lockFile(): string {
    return this.#history.lockFile;
  }

  async check(groups: readonly InputGroup[]): Promise<Check> {
    const { task, workspace } = this.#turn;
    const { record, checksum, absence = 'The last run did not succeed.' } = await this.#history.read();
    const last = record?.success;
    const inputs = await fingerprintInputs(this.#turn, groups, last?.inputs);
    const foreign = await this.#filesOfOthers(record);
    const found = await this.#outputStates(last?.outputs ?? []);
    const outputs = without(foreign, found);
    const implementation = implementationOf(task);
    const declaredOutputs = this.#turn.outputs.map(({ type, path }) => `${type} '${displayPath(workspace.dir, path)}'`);
    const before = last && foreign.size > 0 ? { ...last, outputs: without(foreign, last.outputs) } : last;
    const changes: Changes = before
      ? changesSince(before, { implementation, inputs, declaredOutputs, outputs })
      : { reasons: [absence] };
    const forced = await this.#reasonToForce();
    const { reasons, inputFiles }: Changes = forced === undefined ? changes : { reasons: [forced, ...changes.reasons] };
    return {
      implementation,
      inputs,
      declaredOutputs,
      outputs,
      reasons,
      inputFiles,
      groups,
      record,
      checksum,
      mayLoad: forced === undefined,
      isShared: outputs.length < found.length,
    };
  }

  async isOutdated(check: Check): Promise<boolean> {
    return (await this.#history.read()).checksum !== check.checksum;
  }

  /** Saves the new metadata of files that were read and found unchanged, so that the next run need not read them. */
  async refresh({ record, inputs, outputs }: Check): Promise<void> {
    const last = record?.success;
    if (!last || agreeIn('stamp', [...last.inputs.files, last.outputs], [...inputs.files, outputs])) return;
    await this.#history.write({ ...record, success: { ...last, inputs, outputs } }).catch(() => undefined);
  }

  /** From here on, a process that is killed leaves a task that is not up to date. */
  async recordStart({ record }: Check): Promise<void> {
    if (record?.success) await this.#write({ owned: record.owned });
  }

  async recordFailure(check: Check): Promise<void> {
    await this.#write({ owned: (await this.#afterwards(check, false)).owned });
  }

  /** `how` says whether the outputs were replaced whole, built from all inputs, or updated for the changed ones. */
  async recordSuccess(
    check: Check,
    inputs: InputFingerprint,
    how: 'restored' | 'rebuilt' | 'updated',
  ): Promise<{ states: readonly LiveFile[]; isClean: boolean }> {
    const { states, owned, isAllWritten } = await this.#afterwards(check, how === 'restored');
    const isClean = isAllWritten || (how === 'updated' && check.record?.success?.isClean === true);
    await this.#write({
      owned,
      success: {
        implementation: check.implementation,
        declaredOutputs: check.declaredOutputs,
        inputs,
        outputs: states,
        isClean,
      },
    });
    return { states, isClean };
  }

  /** The absolute paths of what the task wrote, without what has been edited since in a folder that it shares. */
  async removableFiles(): Promise<string[]> {
    const { outputs, context, workspace } = this.#turn;
    const { record } = await this.#history.read();
    const recorded = byPath(record?.success?.outputs ?? []);
    const files: string[] = [];
    for (const path of record?.owned ?? []) {
      const file = resolve(workspace.dir, path);
      const stat = outputs.some((output) => output.members && isWithin(output.path, file))
        ? await workspace.fs.lstat(file)
        : undefined;
      const [state] = stat
        ? await workspace.statesOf([{ path, file, stat }], [recorded.get(path) ?? []].flat(), context.signal)
        : [];
      if (!state || state.content === recorded.get(path)?.content) files.push(file);
    }
    return files;
  }

  forget(): Promise<void> {
    return this.#write({ owned: [] });
  }

  async #afterwards(
    check: Check,
    isRestored: boolean,
  ): Promise<{ states: readonly LiveFile[]; owned: string[]; isAllWritten: boolean }> {
    const before = byPath(check.outputs);
    const foreign = await this.#filesOfOthers(check.record);
    const earlier = new Set(check.record?.owned);
    const states = without(foreign, await this.#outputStates(check.outputs));
    const isWritten = ({ path, file, stat, content }: LiveFile): boolean => {
      const old = before.get(path);
      if (isRestored || old?.content !== content) return true;
      return (
        stat.type !== 'directory' &&
        (stampOf(old.stat) !== stampOf(stat) ||
          this.#turn.outputs.some((output) => output.members && isWithin(output.path, file)))
      );
    };
    // A source that the task rewrites in place, as a formatter does, is still the user's, and must never be removed.
    const read = byPath(check.inputs.files.flat());
    const owned = states
      .filter((state) => earlier.has(state.path) || (isWritten(state) && !read.has(state.path)))
      .map((state) => state.path);
    return {
      states,
      owned,
      isAllWritten: states.every((state) => state.stat.type === 'directory' || isWritten(state)),
    };
  }

  async #outputStates(known: readonly FileState[]): Promise<LiveFile[]> {
    const { outputs, context, workspace } = this.#turn;
    return workspace.statesOf(await listOutputFiles(outputs, workspace, context, this.#turn), known, this.#turn);
  }

  /** What other tasks of the plan wrote below this one's output folders, and it did not. */
  async #filesOfOthers(record: TaskRecord | undefined): Promise<Set<string>> {
    const { scope, node, outputs, workspace } = this.#turn;
    const paths = new Set<string>();
    for (const { task } of scope.outputs.neighboursOf(node)) {
      for (const path of (await new TaskHistory(workspace, task.path).read()).record?.owned ?? []) paths.add(path);
    }
    if (paths.size > 0) {
      for (const path of [
        ...(record?.owned ?? []),
        ...outputs.map((output) => displayPath(workspace.dir, output.path)),
      ]) {
        paths.delete(path);
      }
    }
    return paths;
  }

  async #reasonToForce(): Promise<string | undefined> {
    const { task, context, scope } = this.#turn;
    if (scope.rerun) return 'The rerun option is set.';
    if (hasHiddenAction(task)) {
      return (
        'An action is a bound or built-in function, whose source text cannot be compared. ' +
        'Wrap it in a function of your own.'
      );
    }
    const unmet = await firstWith(false, stateOf(task).outputs?.upToDateWhen ?? [], context);
    return unmet && (unmet.reason ?? 'An upToDateWhen condition is false.');
  }

  async #write(record: TaskRecord): Promise<void> {
    await this.#history.write(record).catch((error: unknown) => {
      if (!this.#hasWarned) {
        this.#turn.context.logger.warn(
          `Could not save the record of this run, so the task will run again: ${messageOf(error)}`,
        );
      }
      this.#hasWarned = true;
    });
  }
}

function without<T extends FileState>(paths: ReadonlySet<string>, states: readonly T[]): readonly T[] {
  return paths.size === 0 ? states : states.filter((state) => !paths.has(state.path));
}

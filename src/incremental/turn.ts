// What the incremental steps need of the run around them.
import type { FileSystem } from '../adapters/file-system.js';
import type { Cancellation } from '../files/walk.js';
import type { PlanNode } from '../plan/plan-node.js';
import type { TaskOutcome } from '../results/result.js';
import type { InputChanges, TaskContext } from '../tasks/task-context.js';
import type { Task } from '../tasks/task.js';
import type { CacheLayers } from './cache/cache-layers.js';
import type { InputFingerprint, LiveInputs } from './fingerprints/input-fingerprint.js';
import { Workspace } from './fingerprints/workspace.js';
import { TaskHistory } from './history/history.js';
import type { KeptRecords } from './history/kept-records.js';
import type { RunRecords } from './history/run-records.js';
import type { Output } from './outputs/outputs.js';
import type { PlannedOutputs } from './outputs/planned-outputs.js';
import type { SharedFolders } from './shared-folders.js';

/** One task's turn in one run. */
export interface Turn extends Cancellation {
  readonly task: Task;
  readonly node: PlanNode;
  readonly context: TaskContext;
  readonly scope: SharedInRun;
  readonly workspace: Workspace;
  /** The declared outputs, as they were last asked for. */
  readonly outputs: readonly Output[];
  /** Holds the folder that `temporaryDir()` gives, under the task's name. */
  readonly temporaryRoot: string;
  /** Whether an action returned work that was still going on, so that the outputs may be half written. */
  readonly hasUnfinishedWork: boolean;
  /** Frees what the task holds. It is called early if the task's action outlives a time-out. */
  release: (() => Promise<void>) | undefined;
  /** Gives what the message of a time-out should add. */
  timeoutDetail?: () => string;
  /** Notes why the task runs, or why it need not. */
  explain(reasons: readonly string[]): void;
  /** Runs the actions. `findInputChanges` answers those that call `inputChanges()`. */
  runActions(findInputChanges: () => InputChanges): TaskOutcome | Promise<TaskOutcome>;
}

/** What the turns of one run share. */
export interface SharedInRun {
  readonly outputs: PlannedOutputs;
  readonly caches: CacheLayers;
  readonly records: RunRecords;
  readonly sharedFolders: SharedFolders;
  /** Whether tasks that are up to date or in a cache run too. */
  readonly rerun: boolean;
  readonly observer: InputObserver | undefined;
  siteOf(task: Task): { readonly dir: string; readonly workspace: Workspace };
}

/** The member of a task's context through which built-in tasks reach their turn. It outlasts a spread. */
export const TURN = Symbol('slipway.turn');

/** Gives nothing for a context that no run made. */
export function turnOf(context: TaskContext): Turn | undefined {
  return (context as { [TURN]?: Turn })[TURN];
}

/** That of the context's turn. A context that no run made gets a new one. */
export function workspaceOf(context: TaskContext): Workspace {
  return turnOf(context)?.workspace ?? new Workspace(context.fs, context.task.project?.root.dir ?? context.dir);
}

export function historyOf({ workspace, task, scope }: Turn): TaskHistory {
  return new TaskHistory(workspace, task.path, scope.observer?.records);
}

/** Learns what tasks read, in order to watch it, and keeps what one run can use of the last. */
export interface InputObserver {
  readonly workspaces: Workspace[];
  readonly records: KeptRecords;
  /** Wraps a task's file system. Only what is read while `isRecording()` is an input. */
  record(fs: FileSystem, dir: string, isRecording: () => boolean): FileSystem;
  /** Is given what the inputs held, or why they could not be read. */
  sawInputs(task: Task, inputs: LiveInputs | string): void;
  lastInputsOf(task: Task): InputFingerprint | undefined;
}

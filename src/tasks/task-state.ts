// What the layers above read of a task. It sits behind a symbol, so that no field of a subclass can collide with it.
import { invalidSetting } from '../checks/values.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { FileCollection } from '../files/file-collection.js';
import type { WalkedEntry } from '../files/walk.js';
import type { ProjectInfo } from './project-info.js';
import type { TaskAction, TaskContext, TaskPredicate } from './task-context.js';
import type { TaskProvider } from './task-provider.js';
import type { RelationEntry, RelationKind } from './task-reference.js';
import type { Task } from './task.js';

export const STATE = Symbol('slipway.task');

export interface NamedAction {
  readonly name: string | undefined;
  readonly run: TaskAction;
  /** Whether it is a subclass's `action` method. */
  readonly isOwn?: boolean;
}

export interface Condition {
  readonly test: TaskPredicate;
  readonly reason: string | undefined;
}

export interface InputDeclaration {
  readonly files: FileCollection;
  /** What each path must be. Without it, a path may be anything, or missing. */
  readonly mustBe?: 'file' | 'directory';
  /** Whether the task has nothing to do without these files. */
  readonly isSource?: boolean;
  /** Whether a cache key leaves out where they are, if that is outside the project. */
  readonly isPlaceless?: boolean;
  /**
   * For a task that searches for its files itself, and reads each through the workspace's index: what it has found.
   * `files` then only tells which tasks build them.
   */
  readonly found?: (context: TaskContext) => Promise<readonly Pick<WalkedEntry, 'file' | 'stat'>[]>;
  /** For files of which only a part counts. While it gives nothing, they count whole. */
  readonly view?: (context: TaskContext) => Promise<InputView | undefined>;
}

/** What counts of some input files. Folders themselves do not. */
export interface InputView {
  /** Whether a file counts at all that was not named, but lies in a folder that was. */
  countsInFolder(file: string): boolean;
  /** Whether `digestOf` stands for a file. The others count by their bytes. */
  covers(file: string): boolean;
  digestOf(file: string, place: { isInFolder: boolean }): Promise<string>;
}

export interface DeclaredInputs {
  readonly files: InputDeclaration[];
  readonly values: Map<string, unknown>;
  /** Whether it holds more than the settings of a program, which say nothing of what that reads. */
  tellsWhatIsRead?: boolean;
  hasSource?: TaskPredicate;
  /** The functions beside the actions that decide what the task writes, by the names that messages give them. */
  code?: Map<string, (context: TaskContext) => unknown>;
}

export interface OutputDeclaration extends OutputTraits {
  readonly files: FileCollection;
  readonly type: 'file' | 'directory';
}

/** What a built-in task knows of its output. */
export interface OutputTraits {
  /** Whether the task may rightly write nothing there. */
  readonly isOptional?: boolean;
  /** Whether a successful run makes each of its files from nothing, whatever was there. */
  readonly isWrittenWhole?: boolean;
  /** Whether it is a folder that others write to as well. */
  readonly isShared?: boolean;
  /** Lists the task's part of the folder, if that is not all of it. */
  readonly list?: (context: TaskContext, folder: string) => Promise<readonly WalkedEntry[]>;
  /** Tells whether a file in the folder holds just what the task would write to it. */
  readonly wouldWrite?: (context: TaskContext, file: WalkedEntry) => Promise<boolean>;
}

export interface DeclaredOutputs {
  outlastFailures?: boolean;
  readonly files: OutputDeclaration[];
  readonly upToDateWhen: Condition[];
  readonly cacheIf: Condition[];
  readonly doNotCacheIf: Condition[];
  /** Whether the task can be up to date without any output. */
  isNone?: boolean;
  isCleanedBeforeRun?: boolean;
}

/** Collections are made on first use, because a graph may hold 100,000 tasks that need few of them. */
export interface TaskState extends Record<RelationKind, RelationEntry[] | undefined> {
  path: string;
  project: ProjectInfo | undefined;
  provider: TaskProvider | undefined;
  actions: NamedAction[];
  onlyIf: Condition[] | undefined;
  resources: string[] | undefined;
  inputs: DeclaredInputs | undefined;
  outputs: DeclaredOutputs | undefined;
  enabled: boolean;
  exclusive: boolean;
  timeoutMs: number | undefined;
  /** Whether its program goes on after it. */
  isService: boolean;
  /** How many runs are executing the task now. */
  running: number;
}

export function stateOf(task: Task): TaskState {
  return task[STATE];
}

/** The state, for a change described as `change`. */
export function editableState(task: Task, change: string): TaskState {
  const state = task[STATE];
  if (state.running > 0) {
    throw new SlipwayError(
      'TASK_RUNNING',
      `Cannot change ${change} of task '${state.path}' while it runs. Configure it before the run.`,
    );
  }
  return state;
}

export function checkFunction<T>(task: Pick<Task, 'path'>, setting: string, value: T): NonNullable<T> {
  if (typeof value !== 'function') {
    throw invalidSetting(`The argument to ${setting} of task '${task.path}'`, 'a function', value);
  }
  return value;
}

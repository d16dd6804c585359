import { guardSettings, type SettingRules } from '../checks/settings-guard.js';
import { checkBoolean, invalidSetting } from '../checks/values.js';
import { FileCollection, type FileProducer } from '../files/file-collection.js';
import { conditionOf } from './conditions.js';
import { configureWith } from './configuration.js';
import { appended } from './lists.js';
import { GUESSES_IN_TASKS, REFUSED_IN_TASKS, tooManyArguments } from './misuse.js';
import { checkName } from './names.js';
import type { ProjectInfo } from './project-info.js';
import type { TaskAction, TaskContext, TaskPredicate } from './task-context.js';
import { TaskInputs } from './task-inputs.js';
import { TaskOutputs } from './task-outputs.js';
import { RELATIONS, type RelationKind, type TaskReference } from './task-reference.js';
import { addReferences, TaskRelation } from './task-relation.js';
import { checkFunction, editableState, STATE, type NamedAction, type TaskState } from './task-state.js';

/**
 * A named piece of work: a list of actions, its relations to other tasks, and what it reads and writes.
 * It holds configuration only; what happened in a run is in that run's result.
 *
 * @example
 * ```ts
 * class Greet extends Task {
 *   greeting = 'Hello';
 *   protected override action({ logger }: TaskContext): void {
 *     logger.quiet(this.greeting);
 *   }
 * }
 * ```
 */
export class Task implements FileProducer {
  /** The name, which is unique within a project. */
  readonly name: string;
  /** The heading under which the task list shows the task. */
  group: string | undefined;
  /** What the task does, for the task list. */
  description: string | undefined;

  readonly #state: TaskState;
  #extra: Record<string, unknown> | undefined;
  #inputs: TaskInputs | undefined;
  #outputs: TaskOutputs | undefined;

  static readonly #rules: SettingRules<Task> = {
    owner: (task) => `Task '${task.path}'`,
    refused: REFUSED_IN_TASKS,
    guesses: GUESSES_IN_TASKS,
    parts: (task) => ({ inputs: task.#inputs, outputs: task.#outputs }),
  };

  /** Creates a task that belongs to no project. A project creates its own, with the name as the only argument. */
  constructor(name: string) {
    this.name = checkName('task', name);
    this.#state = {
      path: `:${name}`,
      project: undefined,
      provider: undefined,
      actions: this.action ? [{ name: 'action', isOwn: true, run: (context) => this.action?.(context) }] : [],
      dependsOn: undefined,
      mustRunAfter: undefined,
      shouldRunAfter: undefined,
      finalizedBy: undefined,
      onlyIf: undefined,
      resources: undefined,
      inputs: undefined,
      outputs: undefined,
      enabled: true,
      exclusive: name === 'clean',
      timeoutMs: undefined,
      isService: false,
      running: 0,
    };
    guardSettings(this, Task, Task.#rules, arguments.length);
  }

  /** @internal */
  get [STATE](): TaskState {
    return this.#state;
  }

  /** A subclass's own work. It runs after the `doFirst` actions and before the `doLast` ones. */
  protected action?(context: TaskContext): unknown;

  /** The project's path and the name, such as `':app:jar'`. */
  get path(): string {
    return this.#state.path;
  }

  /** The project that the task belongs to, if any. It is set after the constructor has run. */
  get project(): ProjectInfo | undefined {
    return this.#state.project;
  }

  /** A disabled task is skipped. It keeps its dependencies, and does not block its dependents. */
  get enabled(): boolean {
    return this.#state.enabled;
  }

  /** It cannot be set while the task runs. */
  set enabled(enabled: boolean) {
    editableState(this, 'enabled').enabled = checkBoolean(`enabled of task '${this.path}'`, enabled);
  }

  /**
   * An exclusive task runs alone, at its place in the plan, at any concurrency.
   * It is true by default for `Delete` tasks and for any task named `clean`.
   */
  get exclusive(): boolean {
    return this.#state.exclusive;
  }

  /** It counts from the next run. */
  set exclusive(exclusive: boolean) {
    editableState(this, 'exclusive').exclusive = checkBoolean(`exclusive of task '${this.path}'`, exclusive);
  }

  /** After this long the task's signal is aborted and it fails, even if its action goes on. */
  get timeoutMs(): number | undefined {
    return this.#state.timeoutMs;
  }

  /** A positive number, or `undefined` for no limit. */
  set timeoutMs(ms: number | undefined) {
    if (ms !== undefined && !(Number.isFinite(ms) && ms > 0)) {
      throw invalidSetting(`timeoutMs of task '${this.path}'`, 'a positive number or undefined', ms);
    }
    editableState(this, 'timeoutMs').timeoutMs = ms;
  }

  /** Values of your own. They do not count as inputs. */
  get extra(): Record<string, unknown> {
    this.#extra ??= {};
    return this.#extra;
  }

  /** What the task reads. */
  get inputs(): TaskInputs {
    this.#inputs ??= new TaskInputs(this);
    return this.#inputs;
  }

  /** What the task writes. */
  get outputs(): TaskOutputs {
    this.#outputs ??= new TaskOutputs(this);
    return this.#outputs;
  }

  /** The declared outputs, built by this task. */
  get outputFiles(): FileCollection {
    const files = new FileCollection(() => this.#state.outputs?.files.map((output) => output.files));
    files.baseDir = this.project?.dir;
    files.producer = this;
    return files;
  }

  /** The name of each action in order; `undefined` for one without a name, and `'action'` for a subclass's own. */
  get actionNames(): (string | undefined)[] {
    return this.#state.actions.map((action) => action.name);
  }

  /** Adds an action before all others. */
  doFirst(action: TaskAction<this>): this;
  /** Adds an action before all others, with a name for failure messages. */
  doFirst(name: string, action: TaskAction<this>): this;
  doFirst(first: string | TaskAction<this>, second?: TaskAction<this>): this {
    const state = editableState(this, 'the actions');
    state.actions = [namedAction(this, 'doFirst', first, second), ...state.actions];
    return this;
  }

  /** Adds an action after all others. */
  doLast(action: TaskAction<this>): this;
  /** Adds an action after all others, with a name for failure messages. */
  doLast(name: string, action: TaskAction<this>): this;
  doLast(first: string | TaskAction<this>, second?: TaskAction<this>): this {
    const state = editableState(this, 'the actions');
    state.actions = appended(state.actions, namedAction(this, 'doLast', first, second));
    return this;
  }

  /** Removes every action, a subclass's own too. */
  clearActions(): this {
    editableState(this, 'the actions').actions = [];
    return this;
  }

  /** Calls `configure` with the task, at once. */
  configure(configure: (task: this) => void): this {
    editableState(this, 'the configuration');
    configureWith(checkFunction(this, 'configure', configure), this, `task '${this.path}'`);
    return this;
  }

  /** Brings tasks into the plan that must succeed before this one starts. */
  dependsOn(...references: TaskReference[]): this {
    addReferences(this, 'dependsOn', references);
    return this;
  }

  /** Starts this task after those, if they are in the plan anyway. */
  mustRunAfter(...references: TaskReference[]): this {
    addReferences(this, 'mustRunAfter', references);
    return this;
  }

  /** Like `mustRunAfter`, unless that would close a cycle or leave a slot idle. */
  shouldRunAfter(...references: TaskReference[]): this {
    addReferences(this, 'shouldRunAfter', references);
    return this;
  }

  /** Brings tasks into the plan that run after this one, even if it fails, times out or is cancelled. */
  finalizedBy(...references: TaskReference[]): this {
    addReferences(this, 'finalizedBy', references);
    return this;
  }

  /** Gives one relation, to read, replace or remove from. */
  relation(kind: RelationKind): TaskRelation {
    if (!RELATIONS.includes(kind)) throw invalidSetting('The kind of relation', `one of ${RELATIONS.join(', ')}`, kind);
    return new TaskRelation(this, kind);
  }

  /** Skips the task unless `test` is true when its turn comes. The result then gives `reason`. */
  onlyIf(test: TaskPredicate<this>, reason?: string): this {
    const state = editableState(this, 'onlyIf');
    state.onlyIf ??= [];
    state.onlyIf.push(conditionOf(this, 'onlyIf', test as TaskPredicate, reason));
    return this;
  }

  /**
   * Names something that the task needs for itself, such as a port.
   * Tasks of one run that share a name never overlap in time.
   */
  usesResource(name: string): this {
    if (typeof name !== 'string' || name === '') {
      throw invalidSetting(`A resource of task '${this.path}'`, 'a non-empty string', name);
    }
    if (arguments.length > 1) throw tooManyArguments(this, 'usesResource');
    const state = editableState(this, 'the resources');
    state.resources ??= [];
    state.resources.push(name);
    return this;
  }
}

function namedAction<T extends Task>(
  task: T,
  method: string,
  first: string | TaskAction<T>,
  second: TaskAction<T> | undefined,
): NamedAction {
  const name = typeof first === 'string' ? first : undefined;
  if (name === undefined && second !== undefined) {
    throw tooManyArguments(task, method, 'Give it one action, with its name first if it has one.');
  }
  return { name, run: checkFunction(task, method, name === undefined ? first : second) as TaskAction };
}

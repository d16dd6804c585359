// A task that a project knows of, and creates on first use.
import { invalidSetting } from '../checks/values.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { configureWith } from '../tasks/configuration.js';
import { appended } from '../tasks/lists.js';
import { joinPath } from '../tasks/names.js';
import type { ProjectInfo } from '../tasks/project-info.js';
import { TaskProvider, type TaskSource } from '../tasks/task-provider.js';
import { checkFunction, editableState, stateOf } from '../tasks/task-state.js';
import { Task } from '../tasks/task.js';

/** `Task`, or a subclass whose constructor takes the name alone. */
export type TaskType<T extends Task = Task> = new (name: string) => T;

/** `Task` or any subclass, to select tasks by. */
export type TaskClass<T extends Task = Task> = abstract new (...args: never[]) => T;

export class Registration implements TaskSource {
  readonly path: string;
  readonly provider: TaskProvider;
  /** The configuration that has not been applied yet. */
  #pending: ((task: Task) => void)[] | undefined;
  #task: Task | undefined;
  #isConfiguring = false;
  /** A half-configured task must never run, so the error is thrown at every use. */
  #failure: { error: unknown } | undefined;

  constructor(
    readonly project: ProjectInfo,
    readonly name: string,
    private type: TaskType,
  ) {
    this.path = joinPath(project.path, name);
    this.provider = new TaskProvider(this);
  }

  get isCreated(): boolean {
    return this.#task !== undefined;
  }

  isOfType(type: TaskClass): boolean {
    return this.type === type || this.type.prototype instanceof type;
  }

  /** The provider, once it is certain that the task is of the given type. */
  providerOf<T extends Task>(type: TaskClass<T> | undefined): TaskProvider<T> {
    if (type && !this.isOfType(checkType(type))) {
      throw new SlipwayError('WRONG_TASK_TYPE', `Task '${this.path}' is a ${this.type.name}, not a ${type.name}.`);
    }
    return this.provider as TaskProvider<T>;
  }

  get(): Task {
    if (!this.#task) {
      this.#task = new this.type(this.name);
      const state = stateOf(this.#task);
      state.path = this.path;
      state.project = this.project;
      state.provider = this.provider;
      this.#configurePending(this.#task);
    }
    if (this.#failure) throw this.#failure.error;
    return this.#task;
  }

  configure(configure: (task: Task) => void): void {
    checkFunction(this, 'configure', configure);
    if (this.#task) editableState(this.#task, 'the configuration');
    this.#pending = appended(this.#pending, configure);
    if (this.#task && !this.#isConfiguring) this.#configurePending(this.get());
  }

  /** Starts afresh with another type. Providers that were handed out now stand for the new task. */
  reset(type: TaskType): void {
    if (this.#task) editableState(this.#task, 'the registration');
    this.type = type;
    this.#pending = undefined;
    this.#task = undefined;
    this.#failure = undefined;
  }

  #configurePending(task: Task): void {
    this.#isConfiguring = true;
    try {
      for (let next = this.#pending?.shift(); next; next = this.#pending?.shift()) {
        configureWith(next, task, `task '${this.path}'`);
      }
      this.#pending = undefined;
    } catch (error) {
      this.#failure = { error };
      throw error;
    } finally {
      this.#isConfiguring = false;
    }
  }
}

export function isTaskClass(value: unknown): value is TaskType {
  return value === Task || (typeof value === 'function' && value.prototype instanceof Task);
}

export function checkType<T>(type: T): T {
  if (!isTaskClass(type)) throw invalidSetting('A task type', 'Task or a subclass of it', type);
  return type;
}

/** Whether a value was declared with `class`, and so cannot be called. */
export function isClass(value: unknown): boolean {
  if (typeof value !== 'function' || !('prototype' in value)) return false;
  return /^class\b/.test(Function.prototype.toString.call(value));
}

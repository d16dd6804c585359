import { guardSettings, type SettingRules } from '../checks/settings-guard.js';
import { checkCallback, invalidSetting } from '../checks/values.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { compareText } from '../files/paths.js';
import { configureWith } from '../tasks/configuration.js';
import { checkName } from '../tasks/names.js';
import type { TaskProvider } from '../tasks/task-provider.js';
import { Task } from '../tasks/task.js';
import type { Project } from './project.js';
import { checkType, isClass, isTaskClass, Registration, type TaskClass, type TaskType } from './registration.js';
import { findTask, unknownTask } from './selection.js';

type Configure = (task: never) => void;

/**
 * A project's tasks.
 * Wherever a task is looked up, a path such as `'lib:jar'` or `':lib:jar'` does as well as a name.
 */
export class TaskContainer {
  readonly #project: Project;
  readonly #registrations = new Map<string, Registration>();
  readonly #forEach: { type: TaskClass; configure: (task: Task) => void }[] = [];
  readonly #rules: { description: string; apply: (name: string) => void }[] = [];
  /** The names that rules are working on, so that a rule may look up its own task. */
  readonly #ruling = new Set<string>();

  static readonly #settingRules: SettingRules<TaskContainer> = {
    owner: (tasks) => `The task container of project '${tasks.#project.path}'`,
    guesses: { default: 'project.defaultTasks', defaultTasks: 'project.defaultTasks' },
  };

  /** @internal */
  constructor(project: Project) {
    this.#project = project;
    guardSettings(this, TaskContainer, TaskContainer.#settingRules);
  }

  /** The names of the tasks, sorted. */
  get names(): string[] {
    return [...this.#registrations.keys()].sort(compareText);
  }

  /** The descriptions of the rules, in the order in which they were added. */
  get rules(): string[] {
    return this.#rules.map((rule) => rule.description);
  }

  /** Adds a task that is created and configured only when it is needed. */
  register(name: string, configure?: (task: Task) => void): TaskProvider;
  /** Adds a task of the given type that is created and configured only when it is needed. */
  register<T extends Task>(name: string, type: TaskType<T>, configure?: (task: T) => void): TaskProvider<T>;
  register(name: string, first?: TaskType | Configure, second?: Configure): TaskProvider {
    const { type, configure } = typeAndConfigure(first, second);
    checkName('task', name);
    if (this.has(name)) {
      throw new SlipwayError(
        'DUPLICATE_TASK',
        `Project '${this.#project.path}' already has a task named '${name}'. ` +
          `Use tasks.named to configure it, or tasks.replace to overwrite it.`,
      );
    }
    const registration = new Registration(this.#project, name, type);
    this.#registrations.set(name, registration);
    return this.#prepare(registration, configure);
  }

  /** Adds a task, and creates and configures it at once. */
  create(name: string, configure?: (task: Task) => void): Task;
  /** Adds a task of the given type, and creates and configures it at once. */
  create<T extends Task>(name: string, type: TaskType<T>, configure?: (task: T) => void): T;
  create(name: string, first?: TaskType | Configure, second?: Configure): Task {
    const { type, configure } = typeAndConfigure(first, second);
    return this.register(name, type, configure).get();
  }

  /** Registers a new task in place of one that exists. Names and providers then stand for the new one. */
  replace(name: string, configure?: (task: Task) => void): TaskProvider;
  /** Registers a task of the given type in place of one that exists. Names and providers then stand for it. */
  replace<T extends Task>(name: string, type: TaskType<T>, configure?: (task: T) => void): TaskProvider<T>;
  replace(name: string, first?: TaskType | Configure, second?: Configure): TaskProvider {
    const { type, configure } = typeAndConfigure(first, second);
    if (typeof name !== 'string') throw invalidSetting('The name of the task to replace', 'a string', name);
    const registration = this.#registrations.get(name);
    if (!registration) throw unknownTask(this.#project, name, 'tasks.replace');
    registration.reset(type);
    return this.#prepare(registration, configure);
  }

  /** Whether this project has a task of that name. It asks no rule, and creates nothing. */
  has(name: string): boolean {
    return this.#registrations.has(name);
  }

  /** Gives a task's provider, without creating the task. It throws if there is none, or if it is of another type. */
  named<T extends Task = Task>(path: string, type?: TaskClass<T>): TaskProvider<NoInfer<T>> {
    const registration = findTask(this.#project, path);
    if (!registration) throw unknownTask(this.#project, path, `project '${this.#project.path}'`);
    return registration.providerOf(type);
  }

  /** Gives a task, configured. It throws if there is none, or if it is of another type. */
  get<T extends Task = Task>(path: string, type?: TaskClass<T>): NoInfer<T> {
    return this.named(path, type).get();
  }

  /** Like `get`, but gives `undefined` if there is no such task. */
  find<T extends Task = Task>(path: string, type?: TaskClass<T>): NoInfer<T> | undefined {
    return findTask(this.#project, path)?.providerOf(type).get();
  }

  /** The providers of this project's tasks of a type or its subtypes, sorted by name. */
  ofType<T extends Task>(type: TaskClass<T>): TaskProvider<T>[] {
    checkType(type);
    const registrations = this.names.map((name) => this.#registrations.get(name)!);
    return registrations
      .filter((registration) => registration.isOfType(type))
      .map((registration) => registration.providerOf(type));
  }

  /** Configures every task, present or future, when it is created. */
  configureEach(configure: (task: Task) => void): void;
  /** Configures every task of a type or its subtypes, present or future, when it is created. */
  configureEach<T extends Task>(type: TaskClass<T>, configure: (task: T) => void): void;
  configureEach(first: TaskClass | Configure, second?: Configure): void {
    const { type, configure: optional } = typeAndConfigure(first, second);
    const configure = checkCallback('configureEach', optional)!;
    this.#forEach.push({ type, configure });
    for (const registration of [...this.#registrations.values()]) {
      if (registration.isOfType(type)) registration.configure(configure);
    }
  }

  /**
   * Adds a rule, which is given each name that is asked for and not found, and may register a task for it.
   *
   * @example
   * ```ts
   * project.tasks.addRule('ping<ID>: Pings a server.', (name) => {
   *   if (name.startsWith('ping')) project.tasks.register(name, (task) => task.doLast(() => ping(name.slice(4))));
   * });
   * ```
   */
  addRule(description: string, apply: (name: string) => void): void {
    if (typeof description !== 'string') throw invalidSetting('The description of a rule', 'a string', description);
    this.#rules.push({ description, apply: checkCallback('addRule', apply) });
  }

  /** Finds a task of this project, asking the rules if need be. @internal */
  lookUp(name: string): Registration | undefined {
    const registered = this.#registrations.get(name);
    if (registered || this.#ruling.has(name)) return registered;
    this.#askRules(name);
    return this.#registrations.get(name);
  }

  #askRules(name: string): void {
    this.#ruling.add(name);
    try {
      for (const rule of this.#rules) {
        if (!this.has(name)) configureWith(rule.apply, name, `rule '${rule.description}'`);
      }
    } finally {
      this.#ruling.delete(name);
    }
  }

  #prepare(registration: Registration, configure: ((task: Task) => void) | undefined): TaskProvider {
    for (const each of this.#forEach) {
      if (registration.isOfType(each.type)) registration.configure(each.configure);
    }
    if (configure) registration.configure(configure);
    return registration.provider;
  }
}

/** Sorts out the arguments `(configure?)` and `(type, configure?)`. */
function typeAndConfigure(
  first: unknown,
  second: unknown,
): { type: TaskType; configure: ((task: Task) => void) | undefined } {
  const startsWithType = isTaskClass(first) || second !== undefined || isClass(first);
  const type = startsWithType ? checkType(first) : Task;
  const configure = startsWithType ? second : first;
  if (configure !== undefined && typeof configure !== 'function') {
    throw invalidSetting('The configuration of a task', 'a function', configure);
  }
  return { type: type as TaskType, configure: configure as ((task: Task) => void) | undefined };
}

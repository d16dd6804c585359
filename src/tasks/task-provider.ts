import { guardSettings, type SettingRules } from '../checks/settings-guard.js';
import { FileCollection, type FileProducer } from '../files/file-collection.js';
import type { Task } from './task.js';

/** What stands behind a provider. */
export interface TaskSource {
  readonly name: string;
  readonly path: string;
  readonly isCreated: boolean;
  get(): Task;
  configure(configure: (task: Task) => void): void;
}

const PROVIDER_RULES: SettingRules<TaskProvider> = {
  owner: (provider) => `The provider of task '${provider.path}'`,
  otherwise: 'Configure the task itself, with configure((task) => …).',
};

/** A registered task. It stands for the task in relations and as a file source, without creating or configuring it. */
export class TaskProvider<T extends Task = Task> implements FileProducer {
  /** The task's name. */
  readonly name: string;
  /** The task's path, such as `':app:jar'`. */
  readonly path: string;
  readonly #source: TaskSource;

  /** @internal */
  constructor(source: TaskSource) {
    this.name = source.name;
    this.path = source.path;
    this.#source = source;
    guardSettings(this, TaskProvider, PROVIDER_RULES);
  }

  /** @internal */
  get isCreated(): boolean {
    return this.#source.isCreated;
  }

  /** The task's declared outputs, built by it. */
  get outputFiles(): FileCollection {
    return new FileCollection(() => this.get());
  }

  /** Gives the task. The first call creates and configures it. */
  get(): T {
    return this.#source.get() as T;
  }

  /** Calls `configure` with the task when it is created, or at once if it has been. */
  configure(configure: (task: T) => void): this {
    this.#source.configure(configure as (task: Task) => void);
    return this;
  }
}

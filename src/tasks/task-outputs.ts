import { guardSettings, type SettingRules } from '../checks/settings-guard.js';
import { FileCollection } from '../files/file-collection.js';
import { conditionOf } from './conditions.js';
import { tooManyArguments } from './misuse.js';
import type { TaskPredicate } from './task-context.js';
import { editableState, type DeclaredOutputs, type OutputDeclaration, type OutputTraits } from './task-state.js';
import type { Task } from './task.js';

/** A path, or a function that gives it at planning and again at the task's turn. `undefined` declares nothing. */
export type OutputPath = string | (() => string | undefined);

/**
 * What a task writes. A task that declares outputs, or that it has none, is skipped while its inputs and outputs stay
 * the same. Any other always runs.
 */
export class TaskOutputs {
  static readonly #rules: SettingRules<TaskOutputs> = { owner: (outputs) => `outputs of task '${outputs.#task.path}'` };

  readonly #task: Task;

  /** @internal */
  constructor(task: Task) {
    this.#task = task;
    guardSettings(this, TaskOutputs, TaskOutputs.#rules);
  }

  /** Declares a file. Its folder is created before the actions run. */
  file(path: OutputPath): this {
    if (arguments.length > 1) throw tooManyArguments(this.#task, 'outputs.file');
    return this.#add({ files: new FileCollection(path), type: 'file' });
  }

  /** Declares several files. */
  files(...paths: (OutputPath | Iterable<string> | (() => Iterable<string>))[]): this {
    return this.#add({ files: new FileCollection(paths), type: 'file' });
  }

  /** Declares a folder and all below it. It is created before the actions run. */
  dir(path: OutputPath): this {
    if (arguments.length > 1) throw tooManyArguments(this.#task, 'outputs.dir');
    return this.#add({ files: new FileCollection(path), type: 'directory' });
  }

  /** Declares that the task is a check which writes nothing, such as a linter. It is up to date on its inputs alone. */
  none(): this {
    if (arguments.length > 0) throw tooManyArguments(this.#task, 'outputs.none', 'Call it without any.');
    this.#declared().isNone = true;
    return this;
  }

  /**
   * Empties the outputs before the actions run, so that no result outlives its source. It refuses what `Delete` would,
   * and leaves what other tasks of the run have written there.
   */
  cleanBeforeRun(): this {
    if (arguments.length > 0) throw tooManyArguments(this.#task, 'outputs.cleanBeforeRun', 'Call it without any.');
    this.#declared().isCleanedBeforeRun = true;
    // Outputs that were built without it may hold old results.
    this.#task.inputs.setting('outputs.cleanBeforeRun', true);
    return this;
  }

  /** Declares the output of a built-in task, which may rightly stay empty. @internal */
  builtIn(type: OutputDeclaration['type'], paths: () => string | string[], traits: OutputTraits = {}): this {
    return this.#add({ files: new FileCollection(paths), type, isOptional: true, ...traits });
  }

  /** Lets the last success stand after a failure that has not touched the outputs. @internal */
  outlastFailures(): this {
    this.#declared().outlastFailures = true;
    return this;
  }

  /** Adds a condition without which the task runs, even if nothing changed. The cache is then not read either. */
  upToDateWhen(test: TaskPredicate, reason?: string): this {
    return this.#condition('upToDateWhen', test, reason);
  }

  /** Lets the build cache hold the outputs, if every such condition is true. */
  cacheIf(test: TaskPredicate, reason?: string): this {
    return this.#condition('cacheIf', test, reason);
  }

  /** Keeps the outputs out of the build cache, if any such condition is true. */
  doNotCacheIf(test: TaskPredicate, reason?: string): this {
    return this.#condition('doNotCacheIf', test, reason);
  }

  #condition(kind: 'upToDateWhen' | 'cacheIf' | 'doNotCacheIf', test: TaskPredicate, reason: string | undefined): this {
    this.#declared()[kind].push(conditionOf(this.#task, kind, test, reason));
    return this;
  }

  #add(declaration: OutputDeclaration): this {
    this.#declared().files.push(declaration);
    return this;
  }

  #declared(): DeclaredOutputs {
    const state = editableState(this.#task, 'the outputs');
    state.outputs ??= { files: [], upToDateWhen: [], cacheIf: [], doNotCacheIf: [] };
    return state.outputs;
  }
}

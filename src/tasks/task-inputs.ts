import { invalidSetting } from '../checks/values.js';
import { guardSettings, type SettingRules } from '../checks/settings-guard.js';
import { FileCollection, type FileSource } from '../files/file-collection.js';
import { tooManyArguments } from './misuse.js';
import type { TaskContext, TaskPredicate } from './task-context.js';
import { editableState, type DeclaredInputs, type InputDeclaration } from './task-state.js';
import type { Task } from './task.js';

/**
 * Plain data: what can be compared between runs.
 * Objects are plain ones, arrays, maps, sets, dates, regular expressions, URLs or bytes.
 */
export type InputValue = string | number | boolean | bigint | object | null | undefined;

/** What a task reads. A task that is used as an input becomes a dependency. */
export class TaskInputs {
  static readonly #rules: SettingRules<TaskInputs> = { owner: (inputs) => `inputs of task '${inputs.#task.path}'` };

  readonly #task: Task;

  /** @internal */
  constructor(task: Task) {
    this.#task = task;
    guardSettings(this, TaskInputs, TaskInputs.#rules);
  }

  /** Declares a file that must exist when the task's turn comes. */
  file(source: FileSource): this {
    if (arguments.length > 1) {
      throw tooManyArguments(this.#task, 'inputs.file', 'Call it once for each, or use inputs.files.');
    }
    return this.#add({ files: new FileCollection(source), mustBe: 'file' });
  }

  /** Declares a folder that must exist when the task's turn comes, and all below it. */
  dir(source: FileSource): this {
    if (arguments.length > 1) {
      throw tooManyArguments(this.#task, 'inputs.dir', 'Call it once for each, or use inputs.files.');
    }
    return this.#add({ files: new FileCollection(source), mustBe: 'directory' });
  }

  /** Declares files and folders, any of which may be missing. Their order counts. */
  files(...sources: FileSource[]): this {
    return this.#add({ files: new FileCollection(sources) });
  }

  /**
   * Declares the files that the task exists to process.
   * When there are none, the task is skipped as `'NO-SOURCE'`, and its old outputs are removed.
   */
  sources(...sources: FileSource[]): this {
    return this.#add({ files: new FileCollection(sources), isSource: true });
  }

  /** Declares a value, or a function that gives it at the task's turn. It replaces an earlier value of that name. */
  property(name: string, value: ((context: TaskContext) => InputValue | Promise<InputValue>) | InputValue): this {
    if (typeof name !== 'string' || name === '') {
      throw invalidSetting(`The name of an input property of task '${this.#task.path}'`, 'a non-empty string', name);
    }
    if (arguments.length < 2) {
      throw invalidSetting(`The input property '${name}' of task '${this.#task.path}'`, 'given a value', value);
    }
    this.#declared().tellsWhatIsRead = true;
    return this.setting(name, value);
  }

  /** Like `property`, for a setting of a built-in task. @internal */
  setting(name: string, value: Parameters<TaskInputs['property']>[1]): this {
    this.#declared().values.set(name, value);
    return this;
  }

  /** Like `files`, for those whose place outside the project does not matter, such as a classpath's. @internal */
  contents(...sources: FileSource[]): this {
    return this.#add({ files: new FileCollection(sources), isPlaceless: true });
  }

  /** Like `contents`, for files of which only a part counts. @internal */
  viewed(files: FileCollection, view: InputDeclaration['view']): this {
    return this.#add({ files: new FileCollection(files), view, isPlaceless: true });
  }

  /** Like `contents`, for the files that the task's own search has found. @internal */
  found(files: FileCollection, found: InputDeclaration['found']): this {
    return this.#add({ files, found, isPlaceless: true });
  }

  /** Counts the source text of a function, if `find` gives one, like that of an action. @internal */
  code(name: string, find: (context: TaskContext) => unknown): this {
    const declared = this.#declared();
    declared.code ??= new Map();
    declared.code.set(name, find);
    return this;
  }

  /** Decides NO-SOURCE, for a task whose content need not come from files. @internal */
  hasSourceWhen(test: TaskPredicate): this {
    this.#declared().hasSource = test;
    return this;
  }

  #add(declaration: InputDeclaration): this {
    const declared = this.#declared();
    declared.files.push(declaration);
    declared.tellsWhatIsRead ||= !declaration.isPlaceless;
    return this;
  }

  #declared(): DeclaredInputs {
    const state = editableState(this.#task, 'the inputs');
    state.inputs ??= { files: [], values: new Map() };
    return state.inputs;
  }
}

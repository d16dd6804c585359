import { invalidSetting } from '../checks/values.js';
import { codeOf } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { FileCollection, repeatable, type FileProducer } from '../files/file-collection.js';
import { appended } from './lists.js';
import { TaskProvider } from './task-provider.js';
import { editableState, STATE, stateOf } from './task-state.js';
import type { Task } from './task.js';

/** The ways in which one task relates to others. */
export type RelationKind = 'dependsOn' | 'mustRunAfter' | 'shouldRunAfter' | 'finalizedBy';

export const RELATIONS: readonly RelationKind[] = ['dependsOn', 'mustRunAfter', 'shouldRunAfter', 'finalizedBy'];

/**
 * A task, a provider, a name, a relative or absolute path, the tasks behind a file collection, a list of any of those,
 * or a function that gives one. It is resolved at planning.
 */
export type TaskReference =
  string | FileProducer | FileCollection | Iterable<TaskReference> | ((task: Task) => TaskReference | undefined);

/** Takes what a reference resolves to out of the entries before it. */
class Removal {
  /** A name that `wasGiven` and is taken back may belong to no task. */
  constructor(
    readonly reference: TaskReference,
    readonly wasGiven: boolean,
  ) {}
}

export type RelationEntry = TaskReference | Removal;

/** Finds the task that a task with no project means by a name. */
type NameLookup = (name: string, askedBy: string) => Task;

/** One of a task's relations, to read or change. Add to it with the task's method of the same name. */
export class TaskRelation {
  readonly #task: Task;
  readonly #kind: RelationKind;

  /** @internal */
  constructor(task: Task, kind: RelationKind) {
    this.#task = task;
    this.#kind = kind;
  }

  /** The references as they were given. Reading them resolves nothing. */
  get references(): TaskReference[] {
    return (stateOf(this.#task)[this.#kind] ?? []).filter(
      (entry): entry is TaskReference => !(entry instanceof Removal),
    );
  }

  /** The tasks that the references stand for now. It configures those that are only registered. */
  resolve(): Task[] {
    return [...new Set(resolveRelation(this.#task, this.#kind, refuseName))];
  }

  /** Replaces all references. */
  replace(...references: TaskReference[]): this {
    const checked = checkReferences(this.#task, this.#kind, references);
    editableState(this.#task, this.#kind)[this.#kind] = checked;
    return this;
  }

  /** Takes tasks out, however they were referred to. A dependency that an input implies stays. */
  remove(...references: TaskReference[]): this {
    const state = editableState(this.#task, this.#kind);
    const entries = state[this.#kind] ?? [];
    const removals = checkReferences(this.#task, this.#kind, references).map(
      (reference) => new Removal(reference, entries.includes(reference)),
    );
    state[this.#kind] = [...entries.filter((entry) => !references.includes(entry as TaskReference)), ...removals];
    return this;
  }
}

export function addReferences(task: Task, kind: RelationKind, references: TaskReference[]): void {
  const state = editableState(task, kind);
  const checked = checkReferences(task, kind, references);
  if (state[kind]) for (const reference of checked) state[kind].push(reference);
  else state[kind] = checked;
}

interface Search {
  readonly task: Task;
  readonly kind: RelationKind;
  readonly lookup: NameLookup;
  /** Whether a task that is only registered is left out, and so stays unconfigured. */
  readonly createdOnly: boolean;
  found: Task[] | undefined;
}

/** The tasks of a relation. One that is referred to twice is given twice. */
export function resolveRelation(task: Task, kind: RelationKind, lookup: NameLookup, createdOnly = false): Task[] {
  const search: Search = { task, kind, lookup, createdOnly, found: undefined };
  collect(search, stateOf(task)[kind]);
  return search.found ?? [];
}

function collect(search: Search, entry: RelationEntry | RelationEntry[] | undefined): void {
  if (isTask(entry)) {
    search.found = appended(search.found, entry);
  } else if (Array.isArray(entry)) {
    for (let i = 0; i < entry.length; i++) collect(search, entry[i] as RelationEntry);
  } else if (entry instanceof TaskProvider) {
    collect(search, search.createdOnly && !entry.isCreated ? undefined : (entry.get() as Task));
  } else if (entry instanceof Removal) {
    remove(search, entry);
  } else if (entry !== undefined) {
    collect(search, follow(search, checkReference(search.task, search.kind, entry)));
  }
}

/** Takes one step from a reference towards its tasks. */
function follow({ task, kind, lookup }: Search, reference: TaskReference): TaskReference | undefined {
  if (typeof reference === 'function') return reference(task);
  if (typeof reference === 'string') {
    const askedBy = `${kind} of task '${task.path}'`;
    return task.project ? task.project.locateTask(reference, askedBy) : lookup(reference, askedBy);
  }
  if (reference instanceof FileCollection) return producersOf(reference);
  return 'outputFiles' in reference ? producersOf(reference.outputFiles) : [...reference];
}

function remove(search: Search, { reference, wasGiven }: Removal): void {
  // Only a task that has been found can be taken out, and that one exists already.
  const removed: Search = { ...search, createdOnly: true, found: undefined };
  try {
    collect(removed, reference);
  } catch (error) {
    if (!wasGiven || codeOf(error) !== 'UNKNOWN_TASK') throw error;
  }
  const gone = new Set(removed.found);
  search.found = search.found?.filter((other) => !gone.has(other));
}

export function producersOf(files: FileCollection): Task[] {
  return [...files.producers()].filter(isTask);
}

export function isTask(value: unknown): value is Task {
  return typeof value === 'object' && value !== null && STATE in value;
}

function checkReferences(task: Task, kind: RelationKind, references: TaskReference[]): TaskReference[] {
  return references.map((reference) =>
    isTask(reference) || Array.isArray(reference) ? reference : repeatable(checkReference(task, kind, reference)),
  );
}

function checkReference(task: Task, kind: RelationKind, reference: TaskReference): TaskReference {
  const isObject =
    typeof reference === 'object' &&
    reference !== null &&
    (reference instanceof FileCollection || 'outputFiles' in reference || Symbol.iterator in reference);
  if (isObject || typeof reference === 'function' || (typeof reference === 'string' && reference !== '')) {
    return reference;
  }
  throw invalidSetting(
    `${kind} of task '${task.path}'`,
    'a task, a provider, a name or path, a list, or a function that returns one',
    reference,
  );
}

function refuseName(name: string, askedBy: string): never {
  throw new SlipwayError(
    'UNKNOWN_TASK',
    `Cannot resolve '${name}' for ${askedBy}: outside a project, only a TaskGraph knows tasks by name.`,
  );
}

import { guardSettings } from '../checks/settings-guard.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { repeatable } from '../files/file-collection.js';
import { resolveRelation } from './resolve-relation.js';
import { checkReference, isTask, Removal, type RelationKind, type TaskReference } from './task-reference.js';
import { editableState, stateOf } from './task-state.js';
import type { Task } from './task.js';

/** One of a task's relations, to read or change. Add to it with the task's method of the same name. */
export class TaskRelation {
  readonly #task: Task;
  readonly #kind: RelationKind;

  /** @internal */
  constructor(task: Task, kind: RelationKind) {
    this.#task = task;
    this.#kind = kind;
    guardSettings(this, TaskRelation, { refused: { references: 'replace(…)' } });
  }

  /** The references as they were given. Reading them resolves nothing. */
  get references(): TaskReference[] {
    const entries = stateOf(this.#task)[this.#kind] ?? [];
    return entries.filter((entry): entry is TaskReference => !(entry instanceof Removal));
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
    const checked = checkReferences(this.#task, this.#kind, references);
    const removals = checked.map((reference) => new Removal(reference, entries.includes(reference)));
    const kept = entries.filter((entry) => !references.includes(entry as TaskReference));
    state[this.#kind] = [...kept, ...removals];
    return this;
  }
}

export function addReferences(task: Task, kind: RelationKind, references: TaskReference[]): void {
  const state = editableState(task, kind);
  const checked = checkReferences(task, kind, references);
  const entries = state[kind];
  if (!entries) {
    state[kind] = checked;
    return;
  }
  for (const reference of checked) entries.push(reference);
}

function checkReferences(task: Task, kind: RelationKind, references: TaskReference[]): TaskReference[] {
  return references.map((reference) =>
    Array.isArray(reference) || isTask(reference) ? reference : repeatable(checkReference(task, kind, reference)),
  );
}

function refuseName(name: string, askedBy: string): never {
  throw new SlipwayError(
    'UNKNOWN_TASK',
    `Cannot resolve '${name}' for ${askedBy}: outside a project, only a TaskGraph knows tasks by name.`,
  );
}

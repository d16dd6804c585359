// The ways in which a relation may refer to tasks.
import { invalidSetting } from '../checks/values.js';
import { FileCollection, type FileProducer } from '../files/file-collection.js';
import { STATE } from './task-state.js';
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
export class Removal {
  /** A name that `wasGiven` and is taken back may belong to no task. */
  constructor(
    readonly reference: TaskReference,
    readonly wasGiven: boolean,
  ) {}
}

export type RelationEntry = TaskReference | Removal;

export function isTask(value: unknown): value is Task {
  return typeof value === 'object' && value !== null && STATE in value;
}

export function checkReference(task: Task, kind: RelationKind, reference: TaskReference): TaskReference {
  if (isReference(reference)) return reference;
  throw invalidSetting(
    `${kind} of task '${task.path}'`,
    'a task, a provider, a name or path, a list, or a function that returns one',
    reference,
  );
}

function isReference(value: unknown): boolean {
  if (typeof value === 'string') return value !== '';
  if (typeof value !== 'object' || value === null) return typeof value === 'function';
  return value instanceof FileCollection || 'outputFiles' in value || Symbol.iterator in value;
}

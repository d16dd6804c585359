// Finds the tasks that the references of a relation stand for.
import { codeOf } from '../errors/describe.js';
import { FileCollection } from '../files/file-collection.js';
import { appended } from './lists.js';
import { TaskProvider } from './task-provider.js';
import {
  checkReference,
  isTask,
  Removal,
  type RelationEntry,
  type RelationKind,
  type TaskReference,
} from './task-reference.js';
import { stateOf } from './task-state.js';
import type { Task } from './task.js';

/** Finds the task that a task with no project means by a name. */
type NameLookup = (name: string, askedBy: string) => Task;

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

export function producersOf(files: FileCollection): Task[] {
  return [...files.producers()].filter(isTask);
}

function collect(search: Search, entry: RelationEntry | RelationEntry[] | undefined): void {
  if (Array.isArray(entry)) {
    for (let index = 0; index < entry.length; index++) collect(search, entry[index]);
  } else if (typeof entry === 'string' && entry !== '') {
    collect(search, locate(search, entry));
  } else if (entry instanceof TaskProvider) {
    if (!search.createdOnly || entry.isCreated) search.found = appended(search.found, entry.get() as Task);
  } else if (isTask(entry)) {
    search.found = appended(search.found, entry);
  } else if (entry instanceof Removal) {
    remove(search, entry);
  } else if (entry !== undefined) {
    collect(search, follow(search, checkReference(search.task, search.kind, entry)));
  }
}

function locate({ task, kind, lookup }: Search, name: string): Task | TaskProvider {
  const { project, path } = stateOf(task);
  const askedBy = `${kind} of task '${path}'`;
  return project ? project.locateTask(name, askedBy) : lookup(name, askedBy);
}

/** Takes one step from a reference towards its tasks. */
function follow(search: Search, reference: TaskReference): TaskReference | undefined {
  if (typeof reference === 'function') return reference(search.task);
  if (typeof reference === 'string') return locate(search, reference);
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

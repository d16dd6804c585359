// Turns names and paths into projects and tasks.
import { invalidSetting } from '../checks/values.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { didYouMean } from '../errors/suggest.js';
import { joinPath } from '../tasks/names.js';
import { TaskProvider } from '../tasks/task-provider.js';
import { isTask } from '../tasks/task-reference.js';
import type { Task } from '../tasks/task.js';
import type { Project } from './project.js';
import type { Registration } from './registration.js';

/** A task, a provider, a path, or a bare name, which selects the tasks of that name in the project and in all below it. */
export type TaskSelector = string | Task | TaskProvider;

/** A project and all below it: each before its children, and those by name. */
export function treeOf(project: Project): Project[] {
  return [project, ...project.children.flatMap(treeOf)];
}

export function findProject(from: Project, path: string): Project | undefined {
  if (typeof path !== 'string') throw invalidSetting('A project path', 'a string', path);
  if (path === ':') return from.root;
  const [start, names] = path.startsWith(':') ? [from.root, path.slice(1)] : [from, path];
  return names.split(':').reduce<Project | undefined>((project, name) => project?.childNamed(name), start);
}

export function findTask(from: Project, path: string): Registration | undefined {
  if (typeof path !== 'string' || path === '') throw invalidSetting('A task name or path', 'a non-empty string', path);
  const colon = path.lastIndexOf(':');
  const project = colon < 0 ? from : findProject(from, path.slice(0, colon) || ':');
  return project?.tasks.lookUp(path.slice(colon + 1));
}

export function unknownTask(
  from: Project,
  path: string,
  askedBy: string,
  searched: readonly Project[] = [from],
): SlipwayError {
  const all = treeOf(from.root).flatMap((project) =>
    project.tasks.names.map((name) => ({ name, path: joinPath(project.path, name) })),
  );
  const isPath = path.includes(':');
  const relative = (full: string): string =>
    path.startsWith(':') || !full.startsWith(from.path) ? full : full.slice(from.path.length).replace(/^:/, '');
  const near = didYouMean(
    path,
    isPath ? all.map((task) => relative(task.path)) : searched.flatMap((project) => project.tasks.names),
  );
  const elsewhere = all.filter((task) => task.name === path.slice(path.lastIndexOf(':') + 1)).slice(0, 3);
  const hint =
    near || (elsewhere.length > 0 ? ` Did you mean ${elsewhere.map((task) => `'${task.path}'`).join(' or ')}?` : '');
  const where = isPath ? '' : ` in project '${from.path}'${searched.length > 1 ? ' or below it' : ''}`;
  return new SlipwayError('UNKNOWN_TASK', `Task '${path}', asked for by ${askedBy}, was not found${where}.${hint}`);
}

/** The tasks that the selectors stand for, in order. With `optional`, one that selects nothing is no error. */
export function selectTasks(
  from: Project,
  selectors: readonly TaskSelector[],
  askedBy: string,
  optional = false,
): Task[] {
  if (!Array.isArray(selectors)) throw invalidSetting(`The tasks of ${askedBy}`, 'a list', selectors);
  return selectors.flatMap((selector: TaskSelector) => {
    if (isTask(selector)) return [selector];
    if (selector instanceof TaskProvider) return [selector.get()];
    const searched = typeof selector === 'string' && !selector.includes(':') ? treeOf(from) : [from];
    const found = searched.flatMap((project) => findTask(project, selector)?.get() ?? []);
    if (found.length === 0 && !optional) throw unknownTask(from, selector, askedBy, searched);
    return found;
  });
}

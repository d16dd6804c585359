// Turns names and paths into projects and tasks.
import { invalidSetting } from '../checks/values.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { didYouMean } from '../errors/suggest.js';
import { joinPath } from '../tasks/names.js';
import { TaskProvider } from '../tasks/task-provider.js';
import { isTask } from '../tasks/task-reference.js';
import { treeOf } from '../tasks/project-info.js';
import type { Task } from '../tasks/task.js';
import type { Project } from './project.js';
import type { Registration } from './registration.js';

const MOST_OFFERS = 3;

/**
 * A task, a provider, a path, or a bare name.
 * A bare name selects the tasks of that name in the project and in all below it.
 */
export type TaskSelector = string | Task | TaskProvider;

export function findProject(from: Project, path: string): Project | undefined {
  if (typeof path !== 'string') throw invalidSetting('A project path', 'a string', path);
  if (path === ':') return from.root;
  if (path.startsWith(':')) return descend(from.root, path.slice(1));
  return descend(from, path);
}

function descend(start: Project, relativePath: string): Project | undefined {
  let project: Project | undefined = start;
  for (const name of relativePath.split(':')) project = project?.childNamed(name);
  return project;
}

export function findTask(from: Project, path: string): Registration | undefined {
  if (typeof path !== 'string' || path === '') throw invalidSetting('A task name or path', 'a non-empty string', path);
  if (!path.includes(':')) return from.tasks.lookUp(path);

  const colon = path.lastIndexOf(':');
  const project = findProject(from, path.slice(0, colon) || ':');
  return project?.tasks.lookUp(path.slice(colon + 1));
}

export function unknownProject(from: Project, path: string): SlipwayError {
  const paths = treeOf(from.root).map((project) => project.path);
  const message = `Project '${path}' was not found from project '${from.path}'.`;
  return new SlipwayError('UNKNOWN_PROJECT', message + didYouMean(path, paths));
}

export function unknownTask(
  from: Project,
  path: string,
  askedBy: string,
  searched: readonly Project[] = [from],
): SlipwayError {
  const isPath = path.includes(':');
  const candidates = isPath ? taskPathsLike(path, from) : searched.flatMap((project) => project.tasks.names);
  const hint = didYouMean(path, candidates) || sameNameElsewhere(from.root, path);
  const orBelow = searched.length > 1 ? ' or below it' : '';
  const where = isPath ? '' : ` in project '${from.path}'${orBelow}`;
  return new SlipwayError('UNKNOWN_TASK', `Task '${path}', asked for by ${askedBy}, was not found${where}.${hint}`);
}

/** The paths of all tasks in the tree, relative to `from` where they can be, if `path` is relative. */
function taskPathsLike(path: string, from: Project): string[] {
  const all = treeOf(from.root).flatMap((project) => project.tasks.names.map((name) => joinPath(project.path, name)));
  if (path.startsWith(':')) return all;
  return all.map((full) => (full.startsWith(from.path) ? full.slice(from.path.length).replace(/^:/, '') : full));
}

/** A sentence, with a leading space, that offers tasks of the same name in other projects; empty if there is none. */
function sameNameElsewhere(root: Project, path: string): string {
  const name = path.slice(path.lastIndexOf(':') + 1);
  const owners = treeOf(root).filter((project) => project.tasks.has(name));
  const offers = owners.slice(0, MOST_OFFERS).map((project) => `'${joinPath(project.path, name)}'`);
  return offers.length > 0 ? ` Did you mean ${offers.join(' or ')}?` : '';
}

/** The tasks that the selectors stand for, in order. With `optional`, one that selects nothing is no error. */
export function selectTasks(
  from: Project,
  selectors: readonly TaskSelector[],
  askedBy: string,
  { optional = false } = {},
): Task[] {
  if (!Array.isArray(selectors)) throw invalidSetting(`The tasks of ${askedBy}`, 'a list', selectors);
  return selectors.flatMap((selector: TaskSelector) => {
    if (isTask(selector)) return [selector];
    if (selector instanceof TaskProvider) return [selector.get()];

    const isBareName = typeof selector === 'string' && !selector.includes(':');
    const searched = isBareName ? treeOf(from) : [from];
    const found = searched.flatMap((project) => findTask(project, selector)?.get() ?? []);
    if (found.length === 0 && !optional) throw unknownTask(from, selector, askedBy, searched);
    return found;
  });
}

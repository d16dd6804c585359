// From a request to a result: end the configuration, plan, call the hooks, execute.
import { SlipwayError } from '../errors/slipway-error.js';
import { checkExecuteOptions, type ExecuteOptions } from '../run/options.js';
import type { BuildResult } from '../results/result.js';
import { successOf, TaskGraph } from '../run/task-graph.js';
import { configureWith } from '../tasks/configuration.js';
import { treeOf } from '../tasks/project-info.js';
import type { Task } from '../tasks/task.js';
import type { Project } from './project.js';
import { selectTasks, type TaskSelector } from './selection.js';

/** What to leave out of a plan. A task leaves it with the dependencies that only it needed. */
export interface PlanOptions {
  /** Tasks to leave out. A name that selects no task is an error. */
  readonly exclude?: readonly TaskSelector[];
  /** Tasks to leave out, if they exist. */
  readonly excludeIfPresent?: readonly string[];
}

/** How to plan and run a request. */
export interface RunOptions extends PlanOptions, Omit<ExecuteOptions, 'dir'> {}

/** The hooks of one project. */
export interface Lifecycle {
  readonly afterConfigure: ((project: Project) => void)[];
  readonly whenReady: ((graph: TaskGraph) => unknown)[];
  isEndingConfiguration?: boolean;
}

/** Calls the `afterConfigure` hooks that are due in the whole tree. A hook may add others, or projects. */
export function endConfiguration({ root }: Project): void {
  if (root.lifecycle.isEndingConfiguration) return;
  root.lifecycle.isEndingConfiguration = true;
  try {
    let due = treeOf(root);
    while (due.length > 0) {
      for (const project of due) callAfterConfigure(project);
      due = treeOf(root).filter((project) => project.lifecycle.afterConfigure.length > 0);
    }
  } finally {
    root.lifecycle.isEndingConfiguration = false;
  }
}

function callAfterConfigure(project: Project): void {
  const hooks = project.lifecycle.afterConfigure;
  while (hooks.length > 0) {
    configureWith(hooks[0]!, project, `project '${project.path}'`);
    // A hook leaves the list only once it has passed, so that no later run goes ahead half configured.
    hooks.shift();
  }
}

export function planRequest(
  project: Project,
  tasks: readonly TaskSelector[],
  { exclude = [], excludeIfPresent = [] }: PlanOptions,
): TaskGraph {
  endConfiguration(project);
  const namesNoTask = Array.isArray(tasks) && tasks.length === 0;
  const requested = namesNoTask ? selectDefaultTasks(project) : selectTasks(project, tasks, 'the request');
  const excluded = selectTasks(project, exclude, 'exclude');
  const excludedIfPresent = selectTasks(project, excludeIfPresent, 'excludeIfPresent', { optional: true });
  return new TaskGraph(requested, { exclude: [...excluded, ...excludedIfPresent] });
}

function selectDefaultTasks(project: Project): Task[] {
  if ((project.defaultTasks ?? []).length === 0) {
    throw new SlipwayError('NO_TASKS', `No task was requested, and project '${project.path}' has no defaultTasks.`);
  }
  return selectTasks(project, project.defaultTasks, 'defaultTasks');
}

export function checkRunOptions(owner: string, options: RunOptions): void {
  checkExecuteOptions(owner, options, ['exclude', 'excludeIfPresent']);
}

/** Awaits the `whenReady` hooks of the whole tree. */
export async function announce(project: Project, graph: TaskGraph): Promise<void> {
  for (const { lifecycle } of treeOf(project.root)) {
    for (const hook of lifecycle.whenReady) await hook(graph);
  }
}

export async function runRequest(
  project: Project,
  tasks: readonly TaskSelector[],
  options: RunOptions,
): Promise<BuildResult> {
  checkRunOptions('run', options);
  const graph = planRequest(project, tasks, options);
  await announce(project, graph);
  const result = await graph.createRun(options, { project }).execute();
  return successOf(result, options);
}

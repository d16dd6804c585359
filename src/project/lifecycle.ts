// From a request to a result: end the configuration, plan, call the hooks, execute.
import { SlipwayError } from '../errors/slipway-error.js';
import { checkExecuteOptions, type ExecuteOptions } from '../run/options.js';
import type { BuildResult } from '../results/result.js';
import { successOf, TaskGraph } from '../run/task-graph.js';
import { configureWith } from '../tasks/configuration.js';
import type { Project } from './project.js';
import { selectTasks, treeOf, type TaskSelector } from './selection.js';

/** What to leave out of a plan. A task leaves it with the dependencies that only it needed. */
export interface PlanOptions {
  /** Tasks to leave out. A name that selects no task is an error. */
  readonly exclude?: readonly TaskSelector[];
  /** Tasks to leave out, if they exist. */
  readonly excludeIfPresent?: readonly string[];
}

/** How to plan and run a request. */
export interface RunOptions extends PlanOptions, Omit<ExecuteOptions, 'dir'> {}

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
    for (
      let due = treeOf(root);
      due.length > 0;
      due = treeOf(root).filter((project) => project.lifecycle.afterConfigure.length > 0)
    ) {
      for (const project of due) {
        // A hook leaves the list only once it has passed, so that no later run goes ahead half configured.
        for (const hooks = project.lifecycle.afterConfigure; hooks[0]; hooks.shift()) {
          configureWith(hooks[0], project, `project '${project.path}'`);
        }
      }
    }
  } finally {
    root.lifecycle.isEndingConfiguration = false;
  }
}

export function planRequest(
  project: Project,
  tasks: readonly TaskSelector[],
  { exclude = [], excludeIfPresent = [] }: PlanOptions,
): TaskGraph {
  endConfiguration(project);
  const isDefault = Array.isArray(tasks) && tasks.length === 0;
  if (isDefault && project.defaultTasks.length === 0) {
    throw new SlipwayError('NO_TASKS', `No task was requested, and project '${project.path}' has no defaultTasks.`);
  }
  const requested = isDefault
    ? selectTasks(project, project.defaultTasks, 'defaultTasks')
    : selectTasks(project, tasks, 'the request');
  return new TaskGraph(requested, {
    exclude: [
      ...selectTasks(project, exclude, 'exclude'),
      ...selectTasks(project, excludeIfPresent, 'excludeIfPresent', true),
    ],
  });
}

export function checkRunOptions(owner: string, options: RunOptions): void {
  checkExecuteOptions(owner, options, ['exclude', 'excludeIfPresent']);
}

export async function announce(project: Project, graph: TaskGraph): Promise<void> {
  for (const { lifecycle } of treeOf(project.root)) for (const hook of lifecycle.whenReady) await hook(graph);
}

export async function runRequest(
  project: Project,
  tasks: readonly TaskSelector[],
  options: RunOptions,
): Promise<BuildResult> {
  checkRunOptions('run', options);
  const graph = planRequest(project, tasks, options);
  await announce(project, graph);
  return successOf(await graph.createRun(options, { project }).execute(), options);
}

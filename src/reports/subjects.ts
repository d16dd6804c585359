// Some reports take a project and others a graph, which is easy to mix up.
import { invalidSetting } from '../checks/values.js';
import type { Plan } from '../plan/plan.js';
import { TaskGraph } from '../run/task-graph.js';

export function planOf(report: string, graph: TaskGraph): Plan {
  if (!(graph instanceof TaskGraph)) {
    throw invalidSetting(`The argument to ${report}`, 'a TaskGraph, such as project.plan(tasks) gives', graph);
  }
  return graph.plan;
}

/** A report shows a project as a run would find it. */
export function endConfigurationOf(report: string, project: { endConfiguration(): void }): void {
  if (typeof project?.endConfiguration !== 'function') {
    throw invalidSetting(`The argument to ${report}`, 'a Project', project);
  }
  project.endConfiguration();
}

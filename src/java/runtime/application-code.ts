// Finds the code that a runtime is made for.
import { ApplicationDistributionSpec } from '../../application/jvm/application-spec.js';
import { distributionPlugin } from '../../application/plugins/distributions.js';
import { FileCollection } from '../../files/file-collection.js';
import { Project } from '../../project/project.js';
import type { Task } from '../../tasks/task.js';

/** The jars of the applications that bundle the task's result. If none does, those of its own project's. */
export function codeOfApplications(task: Task): FileCollection {
  const { project } = task;
  if (!(project instanceof Project)) return new FileCollection();

  const bundling = applicationsBelow(project.root).filter(({ app }) =>
    new FileCollection(app.bundledRuntime ?? []).producers().has(task),
  );
  const users = bundling.length > 0 ? bundling : applicationsBelow(project).filter(({ owner }) => owner === project);
  return new FileCollection(users.map(({ app, owner }) => owner.files(app.scriptSources())));
}

function applicationsBelow(owner: Project): { app: ApplicationDistributionSpec; owner: Project }[] {
  const distributions = owner.findExtension(distributionPlugin);
  const specs = distributions?.names.map((name) => distributions.get(name)) ?? [];
  const apps = specs.filter((spec) => spec instanceof ApplicationDistributionSpec);
  return [...apps.map((app) => ({ app, owner })), ...owner.children.flatMap(applicationsBelow)];
}

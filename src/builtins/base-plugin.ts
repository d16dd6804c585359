import { checkProject, type Project } from '../project/project.js';
import { Delete } from './files/delete.js';

const LIFECYCLE_TASKS = [
  { name: 'assemble', group: 'build', description: 'Builds the outputs of the project.', needs: [] },
  { name: 'check', group: 'verification', description: 'Runs all checks.', needs: [] },
  { name: 'build', group: 'build', description: 'Assembles and checks the project.', needs: ['assemble', 'check'] },
];

/**
 * Adds the tasks that every build has: `clean` deletes the build folder, `assemble` and `check` are for other tasks to
 * attach to, and `build` depends on those two. A task that the project has already is left as it is.
 *
 * @example
 * ```ts
 * project.apply(basePlugin);
 * project.tasks.named('assemble').configure((task) => task.dependsOn('bundle'));
 * ```
 */
export function basePlugin(project: Project): void {
  checkProject('basePlugin', project);

  const { tasks } = project;
  if (!tasks.has('clean')) {
    tasks.register('clean', Delete, (clean) => {
      clean.group = 'build';
      clean.description = 'Deletes the build folder.';
      clean.delete(() => project.buildDir);
    });
  }
  for (const { name, group, description, needs } of LIFECYCLE_TASKS) {
    if (tasks.has(name)) continue;
    tasks.register(name, (task) => {
      task.group = group;
      task.description = description;
      task.dependsOn(needs);
    });
  }
}

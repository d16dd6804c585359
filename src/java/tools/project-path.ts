import { invalidSetting } from '../../checks/values.js';
import type { Project } from '../../project/project.js';

/** Like `project.file`, but a value that is no path is refused under the name of its setting. */
export function projectPath(project: Project, setting: string, path: unknown): string {
  if (typeof path === 'string' && path !== '') return project.file(path);
  throw invalidSetting(`${setting} of project '${project.path}'`, 'a path', path);
}

// Finds a wrong setting or a missing file after planning, so that a run that cannot succeed writes nothing.
import { ArchiveTask } from '../../builtins/files/archive-task.js';
import { Delete } from '../../builtins/files/delete.js';
import { Sync } from '../../builtins/files/sync.js';
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { displayPath, isWithin } from '../../files/paths.js';
import { declaredOutputs } from '../../incremental/outputs/outputs.js';
import type { Project } from '../../project/project.js';
import type { Task } from '../../tasks/task.js';
import { missingFile, plannedFiles, typesOf, type NamedFiles } from '../program/named-files.js';

/** Throws for a file that is missing, unless one of the `earlier` tasks may yet write it. */
export async function checkFilesEarly(project: Project, named: NamedFiles, earlier: readonly Task[]): Promise<void> {
  const planned = plannedFiles(named, project.dir);
  const paths = planned.map(({ path }) => path);
  const types = await typesOf(project.adapters.fs, paths);
  for (const { setting, path } of planned) {
    if (types.get(path) || earlier.some((task) => mayWrite(task, path, project))) continue;
    throw missingFile(setting, path, project.dir);
  }
}

/** A task that has actions and declares no outputs may write anything. */
function mayWrite(task: Task, path: string, project: Project): boolean {
  const outputs = declaredOutputs(task, () => task.project?.dir ?? project.dir);
  if (outputs.length === 0) return task.actionNames.length > 0 && !(task instanceof Delete);
  return outputs.some((output) => isWithin(output.path, path) || isWithin(path, output.path));
}

/** Throws if the tasks of two distributions write to one place, where the later would replace the other's work. */
export function checkApart(project: Project, tasks: readonly Task[]): void {
  const writers = new Map<string, Task>();
  for (const task of tasks.filter((other) => other instanceof Sync || other instanceof ArchiveTask)) {
    const path = task instanceof Sync ? task.destinationDir : task.archiveFile;
    const first = writers.get(path);
    if (first) {
      throw new SlipwayError(
        'INVALID_SETTING',
        `Tasks '${first.path}' and '${task.path}' both write ${show(displayPath(project.dir, path))}. ` +
          'Give each distribution its own baseName.',
      );
    }
    writers.set(path, task);
  }
}

// Lets a built-in task ask whose the files are in the outputs of a task, its own or another.
import { isWithin, relativePath } from '../files/paths.js';
import { compilePatterns, selectsPath } from '../files/patterns.js';
import type { TaskContext } from '../tasks/task-context.js';
import { stateOf } from '../tasks/task-state.js';
import type { Task } from '../tasks/task.js';
import { type FoundFile } from './fingerprints/file-state.js';
import { Workspace } from './fingerprints/workspace.js';
import { TaskHistory, type TaskRecord } from './history/history.js';
import { declaredOutputs } from './outputs/outputs.js';
import { isInBuildFolder, Ownership, type Owner } from './ownership/ownership.js';
import { turnOf } from './turn.js';

export interface RecordedOwnership extends Owner {
  /** Where the task's relative paths start. */
  readonly dir: string;
  readonly record: TaskRecord | undefined;
  readonly ownership: Ownership;
}

/** It goes by the task's record and by the inputs that are known at planning, so nothing of the task is run. */
export async function recordedOwnership(context: TaskContext, task: Task): Promise<RecordedOwnership> {
  const scope = turnOf(context)?.scope;
  const { dir, workspace } = scope?.siteOf(task) ?? {
    dir: task.project?.dir ?? context.dir,
    workspace: new Workspace(context.fs, task.project?.root.dir ?? context.dir),
  };
  const owner: Owner = { task, workspace, outputs: declaredOutputs(task, () => dir) };
  const { record } = await new TaskHistory(workspace, task.path, scope?.observer?.records).read();
  const isSource = await plannedSourceTest(owner, dir);
  return { ...owner, dir, record, ownership: new Ownership(owner, record, { isSource }) };
}

async function plannedSourceTest(owner: Owner, dir: string): Promise<(file: FoundFile) => boolean> {
  const roots = stateOf(owner.task).inputs?.files.flatMap(({ files }) => files.plannedRoots(dir)) ?? [];
  const tests: ((file: string) => boolean)[] = [];
  for (const { path: root, patterns = [] } of roots) {
    const matcher = await compilePatterns(patterns);
    // In the build folder, only an input that is named within an output is a source.
    const isNamed = owner.outputs.some((output) => isWithin(output.path, root));
    const selects = (file: string): boolean => file === root || selectsPath(matcher, relativePath(root, file));
    tests.push((file) => isWithin(root, file) && (isNamed || !isInBuildFolder(owner, file)) && selects(file));
  }
  return ({ file, stat }) => stat.type !== 'directory' && tests.some((test) => test(file));
}

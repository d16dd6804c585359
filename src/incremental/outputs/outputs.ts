// Finds, prepares and removes what a task writes.
import { dirname } from 'node:path';
import { isTemporary } from '../../files/atomic-write.js';
import type { FileSystem } from '../../adapters/file-system.js';
import { childPath, displayPath, isWithin, relativePath } from '../../files/paths.js';
import { statThroughLinks, walk, type Cancellation } from '../../files/walk.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { stateOf, type OutputDeclaration } from '../../tasks/task-state.js';
import type { Task } from '../../tasks/task.js';
import type { FoundFile, Workspace } from '../fingerprints/workspace.js';

/** One declared output, with its absolute path. */
export interface Output extends Omit<OutputDeclaration, 'files'> {
  readonly path: string;
}

/** A task's outputs, without those that lie within another of them. */
export function declaredOutputs(task: Task, dirOf: (task: Task) => string): readonly Output[] {
  const declarations = stateOf(task).outputs?.files;
  if (!declarations) return [];
  const all = declarations.flatMap(({ files, type, members }) =>
    files.plannedPaths(dirOf(task)).map((path) => ({ path, type, members })),
  );
  if (all.length === 1) return all;
  const folders = all.filter((output) => output.type === 'directory' && !output.members);
  const outermost = all.filter(
    ({ path }) => !folders.some((folder) => folder.path !== path && isWithin(folder.path, path)),
  );
  return [...new Map(outermost.map((output) => [output.path, output])).values()];
}

/** Lists what the outputs hold now. An output that is itself a symlink is followed; none below it is. */
export async function listOutputFiles(
  outputs: readonly Output[],
  workspace: Workspace,
  context: TaskContext,
  signal: Cancellation,
): Promise<FoundFile[]> {
  const { fs, dir, stateDir } = workspace;
  const found: FoundFile[] = [];
  for (const { path: root, members } of outputs) {
    const stat = await statThroughLinks(fs, root);
    if (!stat) continue;
    found.push({ path: displayPath(dir, root), file: root, stat });
    if (members) {
      for (const file of (await members(context)).map((member) => childPath(root, member))) {
        const member = await fs.lstat(file);
        if (member) found.push({ path: displayPath(dir, file), file, stat: member });
      }
    } else if (stat.type === 'directory') {
      const skip = (file: string): boolean => file === stateDir || isTemporary(file);
      for (const entry of await walk(fs, root, { followSymlinks: false, skip, signal })) {
        found.push({ path: displayPath(dir, entry.file), file: entry.file, stat: entry.stat });
      }
    }
  }
  return found;
}

export async function createOutputFolders(fs: FileSystem, outputs: readonly Output[]): Promise<void> {
  for (const folder of new Set(outputs.map(({ path, type }) => (type === 'directory' ? path : dirname(path))))) {
    await fs.mkdir(folder);
  }
}

/** Removes files, and folders that are then empty, within the outputs. It never reaches through a symlink there. */
export async function removeOutputFiles(
  fs: FileSystem,
  outputs: readonly Output[],
  files: readonly string[],
): Promise<void> {
  for (const file of [...files].sort().reverse()) {
    const root = outputs.find((output) => isWithin(output.path, file))?.path;
    const stat = root === undefined ? undefined : await fs.lstat(file);
    if (root === undefined || !stat) continue;
    if (
      file !== root &&
      (await fs.realpath(dirname(file))) !== childPath(await fs.realpath(root), relativePath(root, dirname(file)))
    ) {
      continue;
    }
    if (stat.type !== 'directory' || (await fs.readdir(file)).length === 0) await fs.remove(file);
  }
}

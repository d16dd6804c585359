// A task's declared outputs, and what they hold.
import { dirname, resolve } from 'node:path';
import type { FileSystem } from '../../adapters/file-system.js';
import { isTemporary } from '../../files/atomic-write.js';
import type { GivenPath } from '../../files/glob-paths.js';
import { ancestorsOf, displayPath, isWithin } from '../../files/paths.js';
import { statThroughLinks, walk, type Cancellation, type Visit, type WalkedEntry } from '../../files/walk.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { stateOf, type OutputDeclaration } from '../../tasks/task-state.js';
import type { Task } from '../../tasks/task.js';
import type { FoundFile } from '../fingerprints/file-state.js';
import type { Workspace } from '../fingerprints/workspace.js';

/** One declared output, with its absolute path. */
export interface Output extends Omit<OutputDeclaration, 'files'>, GivenPath {}

/** A task's outputs, without those that lie within another of them. */
export function declaredOutputs(task: Task, dirOf: (task: Task) => string): readonly Output[] {
  const declarations = stateOf(task).outputs?.files ?? [];
  const all: Output[] = [];
  for (const { files, type, isOptional, isWrittenWhole, isShared, list, wouldWrite } of declarations) {
    for (const { path, given } of files.plannedRoots(dirOf(task))) {
      all.push({ path, given, type, isOptional, isWrittenWhole, isShared, list, wouldWrite });
    }
  }
  if (all.length <= 1) return all;

  const folders = new Set(
    all.filter(({ type, isShared }) => type === 'directory' && !isShared).map(({ path }) => path),
  );
  const outermost = all.filter(({ path }) => !ancestorsOf(path).some((folder) => folders.has(folder)));
  return [...new Map(outermost.map((output) => [output.path, output])).values()];
}

/** Finds the output that a file belongs to, among thousands if need be. */
export class OutputIndex {
  readonly #byPath: ReadonlyMap<string, Output>;

  constructor(outputs: readonly Output[]) {
    this.#byPath = new Map(outputs.map((output) => [output.path, output]));
  }

  /** The innermost output that is `file` or holds it. */
  holding(file: string): Output | undefined {
    for (let path = file; ; path = dirname(path)) {
      const output = this.#byPath.get(path);
      if (output || dirname(path) === path) return output;
    }
  }
}

/** Lists what the outputs hold now. An output that is itself a symlink is followed; none below it is. */
export async function listOutputFiles(
  outputs: readonly Output[],
  workspace: Workspace,
  context: TaskContext,
  signal?: Cancellation,
): Promise<FoundFile[]> {
  const { fs, dir, stateDir } = workspace;
  const skip = ({ file, name }: Visit): boolean => file === stateDir || isTemporary(name);
  const listAll = (root: string): Promise<WalkedEntry[]> => walk(fs, root, { followSymlinks: false, skip, signal });

  const found: FoundFile[] = [];
  for (const { path: root, list } of outputs) {
    const stat = await statThroughLinks(fs, root);
    if (!stat) continue;
    found.push({ path: displayPath(dir, root), file: root, stat });
    if (stat.type !== 'directory') continue;

    for (const entry of await (list ? list(context, root) : listAll(root))) {
      found.push({ path: displayPath(dir, entry.file), file: entry.file, stat: entry.stat });
    }
  }
  return found;
}

/** Those of a record's paths that lie within an output, and are still there. */
export async function findRecordedFiles(
  paths: readonly string[],
  output: Output,
  { fs, dir }: Workspace,
): Promise<FoundFile[]> {
  const found: FoundFile[] = [];
  for (const path of paths) {
    const file = resolve(dir, path);
    const stat = isWithin(output.path, file) ? await fs.lstat(file) : undefined;
    if (stat) found.push({ path, file, stat });
  }
  return found;
}

export async function createOutputFolders(fs: FileSystem, outputs: readonly Output[]): Promise<void> {
  const folders = outputs.map(({ path, type }) => (type === 'directory' ? path : dirname(path)));
  for (const folder of new Set(folders)) await fs.mkdir(folder);
}

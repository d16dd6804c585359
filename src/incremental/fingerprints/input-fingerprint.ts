import type { Cancellation } from '../../files/walk.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { stateOf } from '../../tasks/task-state.js';
import { listInputFiles, type InputGroup } from './input-listing.js';
import { digestOfValue } from './values.js';
import { byPath, type FileState, type LiveFile, type Workspace } from './workspace.js';

/** What a task's inputs held at one moment. */
export interface InputFingerprint<F extends FileState = FileState> {
  /** The digest of each property, sorted by name. */
  readonly values: readonly (readonly [name: string, digest: string])[];
  /** The files of each declaration, in order. */
  readonly files: readonly (readonly F[])[];
}

export type LiveInputs = InputFingerprint<LiveFile>;

/** Stands for the content of a file of which the actions may have read either version. It equals no real content. */
export const CHANGED_WHILE_RUNNING = 'changed while running';

export async function fingerprintInputs(
  groups: readonly InputGroup[],
  earlier: InputFingerprint | undefined,
  workspace: Workspace,
  context: TaskContext,
  signal: Cancellation,
): Promise<LiveInputs> {
  const files: LiveFile[][] = [];
  for (const group of groups) {
    files.push(await workspace.statesOf(group.files, earlier?.files[files.length] ?? [], signal));
  }
  const values: [string, string][] = [];
  const declared = stateOf(context.task).inputs?.values;
  for (const name of [...(declared?.keys() ?? [])].sort()) {
    const value = declared?.get(name);
    values.push([
      name,
      digestOfValue(
        name,
        typeof value === 'function' ? await (value as (context: TaskContext) => unknown)(context) : value,
      ),
    ]);
  }
  return { values, files };
}

/** Looks at the input files again after the actions. Gives `before` with those that changed marked, or `undefined` if none did. */
export async function markChangedInputs(
  groups: readonly InputGroup[],
  before: LiveInputs,
  own: readonly string[],
  isOutput: (file: string) => boolean,
  workspace: Workspace,
  context: TaskContext,
): Promise<InputFingerprint | undefined> {
  const files: FileState[][] = [];
  const marked = ({ path }: FileState): FileState => ({ path, content: CHANGED_WHILE_RUNNING, stamp: '' });
  for (const [index, group] of groups.entries()) {
    const earlier = before.files[index]!;
    const known = byPath(earlier);
    const now = byPath(
      await workspace.statesOf(
        await listInputFiles(group.roots, own, workspace, context.fs, context.signal),
        earlier,
        context.signal,
      ),
    );
    const kept = earlier.map((old) => {
      const current = now.get(old.path);
      // A new time with the old content may be an edit that was undone, unless the task rewrites the file itself.
      const isRewritten = old.stat.type === 'file' && current?.stat.mtimeMs !== old.stat.mtimeMs && !isOutput(old.file);
      return current?.content === old.content && !isRewritten ? old : marked(old);
    });
    files.push([...kept, ...[...now.values()].filter((state) => !known.has(state.path)).map(marked)]);
  }
  return files.some((group) => group.some((state) => state.content === CHANGED_WHILE_RUNNING))
    ? { values: before.values, files }
    : undefined;
}

// What a task's inputs hold, in a form that can be saved and compared.
import type { TaskContext } from '../../tasks/task-context.js';
import { stateOf } from '../../tasks/task-state.js';
import { digestOfValue } from './values.js';
import { byPath, UNREAD, type FileState, type LiveFile } from './file-state.js';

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

export async function digestsOfValues(context: TaskContext): Promise<InputFingerprint['values']> {
  const declared = stateOf(context.task).inputs?.values ?? new Map<string, unknown>();
  const digests: [string, string][] = [];
  for (const name of [...declared.keys()].sort()) {
    const given = declared.get(name);
    const value = typeof given === 'function' ? await (given as (context: TaskContext) => unknown)(context) : given;
    digests.push([name, digestOfValue(name, value)]);
  }
  return digests;
}

/**
 * Compares the input files from before and after the actions. Gives what the actions read: the files from before, with
 * the ones that changed marked, and the content of those that were not read then filled in.
 */
export function inputsAsRead(
  before: LiveInputs['files'],
  after: LiveInputs['files'],
  isOutput: (file: string) => boolean,
): { files: InputFingerprint['files']; haveChanged: boolean } {
  const files = before.map((group, index) => groupAsRead(group, after[index]!, isOutput));
  return { files, haveChanged: files.some((group) => group.some(({ content }) => content === CHANGED_WHILE_RUNNING)) };
}

function groupAsRead(
  before: readonly LiveFile[],
  after: readonly LiveFile[],
  isOutput: (file: string) => boolean,
): FileState[] {
  const earlier = byPath(before);
  const now = byPath(after);

  function asRead(old: LiveFile): FileState {
    const current = now.get(old.path);
    if (old.content === UNREAD) return current?.stamp === old.stamp ? current : asChanged(old);
    if (current?.content !== old.content) return asChanged(old);
    // A new time with the old content may be an edit that was undone, unless the task rewrites the file itself.
    const isUnchanged = old.stat.type !== 'file' || current.stat.mtimeMs === old.stat.mtimeMs || isOutput(old.file);
    return isUnchanged ? old : asChanged(old);
  }

  const added = [...now.values()].filter((state) => !earlier.has(state.path));
  return [...before.map(asRead), ...added.map(asChanged)];
}

function asChanged({ path }: FileState): FileState {
  return { path, content: CHANGED_WHILE_RUNNING, stamp: '' };
}

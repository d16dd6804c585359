// What a task's inputs hold, in a form that can be saved and compared.
import type { TaskContext } from '../../tasks/task-context.js';
import { stateOf } from '../../tasks/task-state.js';
import { digestOfValue } from './values.js';
import { byPath, type FileState, type LiveFile } from './workspace.js';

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
 * Compares the input files from before and after the actions.
 * Gives those from before with the ones that changed marked, or `undefined` if none did.
 */
export function markChangedInputs(
  before: LiveInputs['files'],
  after: LiveInputs['files'],
  isOutput: (file: string) => boolean,
): InputFingerprint['files'] | undefined {
  const groups = before.map((group, index) => markGroup(group, after[index]!, isOutput));
  const hasChanged = groups.some((group) => group.some((state) => state.content === CHANGED_WHILE_RUNNING));
  return hasChanged ? groups : undefined;
}

function markGroup(
  before: readonly LiveFile[],
  after: readonly LiveFile[],
  isOutput: (file: string) => boolean,
): FileState[] {
  const earlier = byPath(before);
  const now = byPath(after);

  function isUnchanged(old: LiveFile): boolean {
    const current = now.get(old.path);
    if (current?.content !== old.content) return false;
    // A new time with the old content may be an edit that was undone, unless the task rewrites the file itself.
    return old.stat.type !== 'file' || current.stat.mtimeMs === old.stat.mtimeMs || isOutput(old.file);
  }

  const added = [...now.values()].filter((state) => !earlier.has(state.path));
  return [...before.map((old) => (isUnchanged(old) ? old : asChanged(old))), ...added.map(asChanged)];
}

function asChanged({ path }: FileState): FileState {
  return { path, content: CHANGED_WHILE_RUNNING, stamp: '' };
}

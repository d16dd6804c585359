// What `inputChanges()` tells an action.
import { resolve } from 'node:path';
import type { InputChanges } from '../tasks/task-context.js';
import type { InputGroup } from './fingerprints/input-listing.js';
import type { FileChange } from './history/changes.js';

/** For an action that must build everything. */
export function allInputsAsAdded(groups: readonly InputGroup[]): InputChanges {
  const files = groups.flatMap((group) => group.files).filter(({ stat }) => stat.type !== 'directory');
  return { incremental: false, added: [...new Set(files.map(({ file }) => file))], changed: [], removed: [] };
}

/** `dir` is where the relative paths of the changes start. */
export function inputChangesFrom(changes: readonly FileChange[], dir: string): InputChanges {
  const files = changes.filter((change) => !change.isDirectory);
  const pathsOf = (kind: FileChange['kind']): string[] =>
    files.filter((change) => change.kind === kind).map(({ path }) => resolve(dir, path));
  return { incremental: true, added: pathsOf('added'), changed: pathsOf('changed'), removed: pathsOf('removed') };
}

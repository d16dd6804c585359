// Runs the functions that were given to `eachFile` and `filesMatching`, and checks what they change.
import { timeSlicer } from '../adapters/time-slice.js';
import type { FileContext } from '../files/file-context.js';
import { compilePatterns, type FilePattern, type Matcher } from '../files/patterns.js';
import type { Draft, FileCopyDetails } from './draft.js';
import { originOf } from './entry-list.js';
import { checkedFilePath, nameOf } from './entry-paths.js';
import { checkMode } from './settings.js';
import type { Search } from './sources.js';

export interface FileAction {
  /** Without any, the action is for every file. */
  readonly patterns: readonly FilePattern[];
  readonly run: (file: FileCopyDetails) => unknown;
}

/** Gives the drafts that no action has excluded. */
export async function applyActions(
  actions: readonly FileAction[],
  drafts: readonly Draft[],
  { context, review }: Search,
): Promise<Draft[]> {
  const pause = timeSlicer();
  for (const { patterns, run } of actions) {
    const matcher = await compilePatterns([{ includes: patterns, excludes: [] }], review);
    for (const draft of drafts) {
      if (!isSelected(draft, matcher)) continue;
      const before = { path: draft.path, mode: draft.mode };
      await run(draft);
      checkChanges(draft, before, context);
      await pause();
    }
  }
  return drafts.filter((draft) => !draft.excluded);
}

function isSelected({ type, excluded, sourcePath }: Draft, matcher: Matcher | undefined): boolean {
  if (excluded || (type !== 'file' && type !== 'symlink')) return false;
  return !matcher || matcher.includes({ path: sourcePath, name: nameOf(sourcePath), isDirectory: false });
}

function checkChanges(draft: Draft, before: Pick<Draft, 'path' | 'mode'>, context: FileContext): void {
  if (draft.path !== before.path) {
    draft.path = checkedFilePath(`The new path of ${originOf(draft, context)}`, draft.path);
  }
  // A spec's mode may be undefined, but a file's may not.
  if (draft.mode !== before.mode) checkMode(`The mode of ${originOf(draft, context)}`, draft.mode ?? NaN);
}

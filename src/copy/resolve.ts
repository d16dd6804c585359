// Turns a tree of copy specs into one sorted list of entries.
import type { FileContext } from '../files/file-context.js';
import type { CopyEntry } from './copy-entry.js';
import { entryOf } from './draft-entry.js';
import { warnOfCaseClashes, withFolders, withoutDuplicates, type Candidate } from './entry-list.js';
import { inheritSettings, type CopySettings } from './settings.js';
import type { Search } from './sources.js';
import { draftsOfSpec } from './spec-drafts.js';
import type { SpecNode } from './spec-node.js';

export interface ResolvedCopy extends Pick<Search, 'roots'> {
  readonly entries: readonly CopyEntry[];
  /** The folder of each spec that gave an entry, in the order of the specs; `''` is the top. */
  readonly bases: readonly string[];
}

/** What a task adds to the resolution of its spec. */
export interface ResolveOptions {
  /** The settings that the spec inherits. */
  readonly settings?: CopySettings;
  readonly ownOutputs?: Search['ownOutputs'];
}

export async function resolveCopy(
  node: SpecNode,
  context: FileContext,
  options: ResolveOptions = {},
): Promise<ResolvedCopy> {
  const search: Search = { context, ownOutputs: options.ownOutputs ?? [], roots: [] };
  const settings = options.settings && inheritSettings(options.settings);
  const drafts = await draftsOfSpec(node, { dir: context.dir, settings, patterns: [], trail: [] }, search);

  const candidates: Candidate[] = [];
  const bases = new Set<string>();
  const folderModes = new Map<string, number>();
  for (const draft of drafts) {
    if (draft.type !== 'folder-mode') {
      candidates.push({ entry: await entryOf(draft, context), strategy: draft.settings.duplicatesStrategy });
      bases.add(draft.base);
    } else if (!folderModes.has(draft.path)) {
      // The first is that of the innermost spec.
      folderModes.set(draft.path, draft.mode);
    }
  }

  const distinct = await withoutDuplicates(candidates, context);
  const entries = withFolders(distinct, (folder) => folderModes.get(folder) ?? settings?.dirMode);
  warnOfCaseClashes(entries, context);
  return { entries, bases: [...bases], roots: search.roots };
}

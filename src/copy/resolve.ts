// Turns a tree of copy specs into one sorted list of entries.
import type { FileContext } from '../files/file-context.js';
import { PatternReview } from '../files/pattern-review.js';
import { SourceSearch, type WrittenPlaces } from '../files/source-search.js';
import { warnOnce } from '../files/warn-once.js';
import type { CopyEntry } from './copy-entry.js';
import { entryOf } from './draft-entry.js';
import { warnOfCaseClashes, withFolders, withoutDuplicates, type Candidate } from './entry-list.js';
import { inheritSettings, type CopySettings } from './settings.js';
import type { Search } from './sources.js';
import { draftsOfSpec } from './spec-drafts.js';
import type { SpecNode } from './spec-node.js';

export interface ResolvedCopy extends Pick<Search, 'roots' | 'shadows'> {
  readonly entries: readonly CopyEntry[];
  /** The folder of each spec that gave an entry, in the order of the specs; `''` is the top. */
  readonly bases: readonly string[];
}

/** What a task adds to the resolution of its spec. */
export interface ResolveOptions {
  /** The settings that the spec inherits. */
  readonly settings?: CopySettings;
  /** What the task and the library write, and so must not be found below a source folder. */
  readonly written?: () => Promise<WrittenPlaces>;
  /** Gives the entries to take out, before the rest are checked for duplicates. */
  readonly sift?: (entries: readonly CopyEntry[], roots: readonly string[]) => Promise<ReadonlySet<CopyEntry>>;
}

export async function resolveCopy(
  node: SpecNode,
  context: FileContext,
  options: ResolveOptions = {},
): Promise<ResolvedCopy> {
  const folders = new SourceSearch(context.fs, options.written ?? nothingWritten, context.signal);
  const search: Search = { context, folders, review: new PatternReview(), roots: [], shadows: [] };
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

  warnOnce(context, search.review.warnings);
  const dropped = await options.sift?.(
    candidates.map(({ entry }) => entry),
    search.roots,
  );
  const distinct = await withoutDuplicates(
    candidates.filter(({ entry }) => !dropped?.has(entry)),
    context,
  );
  const entries = withFolders(distinct, (folder) => folderModes.get(folder) ?? settings?.dirMode);
  warnOfCaseClashes(entries, context);
  return { entries, bases: [...bases], roots: search.roots, shadows: search.shadows };
}

async function nothingWritten(): Promise<WrittenPlaces> {
  return { outputs: [], scratch: [], caches: [] };
}

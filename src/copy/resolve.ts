// Turns a tree of copy specs into one sorted list of entries.
import type { FileContext } from '../files/file-context.js';
import { PatternReview } from '../files/pattern-review.js';
import { SourceSearch, type WrittenPlaces } from '../files/source-search.js';
import { warnOnce } from '../files/warn-once.js';
import type { WalkedEntry } from '../files/walk.js';
import type { CopyEntry, SourceReader } from './copy-entry.js';
import { entryOf } from './draft-entry.js';
import { warnOfCaseClashes, withFolders, withoutDuplicates, type Candidate } from './entry-list.js';
import { inheritSettings, type CopySettings } from './settings.js';
import type { Search } from './sources.js';
import { draftsOfSpec } from './spec-drafts.js';
import type { SpecNode } from './spec-node.js';

export interface ResolvedCopy extends Pick<Search, 'roots' | 'shadows'> {
  readonly entries: readonly CopyEntry[];
  /** What the search found at each entry's `source`. */
  readonly sources: ReadonlyMap<string, WalkedEntry>;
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
  readonly sift?: (all: Pick<ResolvedCopy, 'entries' | 'sources' | 'roots'>) => Promise<ReadonlySet<CopyEntry>>;
  readonly read?: SourceReader;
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

  const read = options.read ?? (({ file }) => context.fs.readStream(file));
  const candidates: Candidate[] = [];
  const sources = new Map<string, WalkedEntry>();
  const bases = new Set<string>();
  const folderModes = new Map<string, number>();
  for (const draft of drafts) {
    if (draft.type !== 'folder-mode') {
      const entry = entryOf(draft, context, read);
      const strategy = draft.settings.duplicatesStrategy;
      candidates.push({ entry: entry instanceof Promise ? await entry : entry, strategy });
      if (draft.found) sources.set(draft.found.file, draft.found);
      bases.add(draft.base);
    } else if (!folderModes.has(draft.path)) {
      // The first is that of the innermost spec.
      folderModes.set(draft.path, draft.mode);
    }
  }

  warnOnce(context, search.review.warnings);
  const { roots, shadows } = search;
  const dropped = await options.sift?.({ entries: candidates.map(({ entry }) => entry), sources, roots });
  const distinct = await withoutDuplicates(
    candidates.filter(({ entry }) => !dropped?.has(entry)),
    context,
  );
  const entries = withFolders(distinct, (folder) => folderModes.get(folder) ?? settings?.dirMode);
  warnOfCaseClashes(entries, context);
  return { entries, sources, bases: [...bases], roots, shadows };
}

async function nothingWritten(): Promise<WrittenPlaces> {
  return { outputs: [], scratch: [], caches: [] };
}

// Turns a tree of copy specs into one sorted list of entries. Settings and patterns pass down the tree; drafts come back up,
// through each spec's actions and then into its folder.
import { timeSlicer } from '../adapters/time-slice.js';
import { invalidSetting } from '../checks/values.js';
import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { Draft, type FileCopyDetails } from './draft.js';
import { contentEntry, FILE_MODE, fileEntry, folderEntry, linkEntry, type CopyEntry } from './copy-entry.js';
import { checkMode, inheritSettings, type CopySettings } from './settings.js';
import { draftsOfSource, type Search } from './sources.js';
import { originOf, warnOfCaseClashes, withFolders, withoutDuplicates, type Candidate } from './entry-list.js';
import { below, checkedFilePath, checkedPath, nameOf, parentOf } from './entry-paths.js';
import { FileCollection } from '../files/file-collection.js';
import type { FileContext } from '../files/file-context.js';
import { valueOf, type Lazy } from '../files/lazy.js';
import { displayPath } from '../files/paths.js';
import { compilePatterns, type FilePattern, type PatternSet } from '../files/patterns.js';
import { applyFilters } from './text-filters.js';

/** Text, bytes, or a function that gives either when the spec is resolved. */
export type FileContent =
  string | Uint8Array | ((context: FileContext) => string | Uint8Array | Promise<string | Uint8Array>);

interface GivenFile {
  readonly path: Lazy<string>;
  readonly content: FileContent;
  readonly mode: number | undefined;
}

/** A nested spec that takes work to make. */
interface DeferredSpec {
  readonly make: (context: FileContext) => Promise<SpecNode>;
  readonly builtBy: FileCollection;
}

/** What a copy spec was told, as plain data. */
export interface SpecNode extends PatternSet {
  readonly owner: CopySettings & { readonly baseDir: string | undefined };
  readonly parts: (FileCollection | GivenFile | DeferredSpec | (() => SpecNode))[];
  readonly includes: FilePattern[];
  readonly excludes: FilePattern[];
  readonly actions: { readonly patterns: readonly FilePattern[]; readonly run: (file: FileCopyDetails) => unknown }[];
  into: Lazy<string>;
}

export interface ResolvedCopy extends Pick<Search, 'roots'> {
  readonly entries: readonly CopyEntry[];
  /** The folder of each spec that gave an entry, in the order of the specs; `''` is the top. */
  readonly bases: readonly string[];
}

interface Inherited {
  readonly dir: string;
  readonly settings: CopySettings | undefined;
  readonly patterns: readonly PatternSet[];
  readonly trail: readonly SpecNode[];
}

export async function resolveCopy(
  node: SpecNode,
  context: FileContext,
  outer: { settings?: CopySettings; ownOutputs?: readonly string[] } = {},
): Promise<ResolvedCopy> {
  const search: Search = { context, ownOutputs: outer.ownOutputs ?? [], roots: [] };
  const settings = outer.settings && inheritSettings(outer.settings);
  const candidates: Candidate[] = [];
  const folderModes = new Map<string, number>();
  const bases = new Set<string>();
  for (const draft of await draftsOfSpec(node, { dir: context.dir, settings, patterns: [], trail: [] }, search)) {
    if (draft.type !== 'folder-mode') {
      candidates.push({ entry: await entryOf(draft, context), strategy: draft.settings.duplicatesStrategy });
      bases.add(draft.base);
    } else if (!folderModes.has(draft.path)) {
      folderModes.set(draft.path, draft.mode);
    }
  }
  const entries = withFolders(
    await withoutDuplicates(candidates, context),
    (path) => folderModes.get(path) ?? settings?.dirMode,
  );
  warnOfCaseClashes(entries, context);
  return { entries, bases: [...bases], roots: search.roots };
}

/** The collections of a spec and of all within it. */
export function sourcesOf(node: SpecNode, trail: readonly SpecNode[] = []): FileCollection {
  const collections = node.parts.flatMap((part) => {
    if (typeof part === 'function') return sourcesOf(part(), entering(node, trail));
    if (part instanceof FileCollection) return part;
    return 'make' in part ? part.builtBy : [];
  });
  return rootedAt(node.owner.baseDir, collections);
}

function rootedAt(baseDir: string | undefined, collections: FileCollection | FileCollection[]): FileCollection {
  return Object.assign(new FileCollection(collections), { baseDir });
}

function entering(node: SpecNode, trail: readonly SpecNode[]): SpecNode[] {
  if (trail.includes(node)) throw new SlipwayError('INVALID_SETTING', 'A copy spec includes itself, through with().');
  return [...trail, node];
}

async function draftsOfSpec(node: SpecNode, outer: Inherited, search: Search): Promise<Draft[]> {
  const settings = inheritSettings(node.owner, outer.settings);
  const inherited = {
    dir: node.owner.baseDir ?? outer.dir,
    settings,
    patterns: [...outer.patterns, node],
    trail: entering(node, outer.trail),
  };
  const into = checkedPath('The path given to into()', valueOf(node.into));
  const found: Draft[][] = [];
  for (const part of node.parts) {
    if (typeof part === 'function') {
      found.push(await draftsOfSpec(part(), inherited, search));
    } else if ('make' in part) {
      found.push(await draftsOfSpec(await part.make(search.context), inherited, search));
    } else if ('content' in part) {
      found.push([await draftOfGiven(part, settings, search.context)]);
    } else {
      const matcher = await compilePatterns(inherited.patterns);
      for (const { path, patterns } of await rootedAt(inherited.dir, part).roots(search.context)) {
        found.push(
          await draftsOfSource(
            path,
            patterns ? await compilePatterns([...inherited.patterns, ...patterns]) : matcher,
            settings,
            search,
          ),
        );
      }
    }
  }
  const drafts = await applyActions(node, found.flat(), search.context);
  for (const draft of drafts) {
    draft.path = below(into, draft.path);
    draft.base = below(into, draft.base);
  }
  return node.owner.dirMode === undefined ? drafts : drafts.concat(folderModesOf(drafts, node.owner.dirMode, settings));
}

async function draftOfGiven(
  { path, content, mode }: GivenFile,
  settings: CopySettings,
  context: FileContext,
): Promise<Draft> {
  const checked = checkedFilePath('The path given to addFile()', valueOf(path));
  const value = typeof content === 'function' ? await content(context) : content;
  if (typeof value !== 'string' && !(value instanceof Uint8Array)) {
    throw invalidSetting(`The content of ${show(checked)}`, 'text or bytes', value);
  }
  return new Draft(
    'file',
    checked,
    undefined,
    mode ?? settings.fileMode ?? FILE_MODE,
    settings,
    typeof value === 'string' ? Buffer.from(value) : value,
  );
}

async function applyActions({ actions }: SpecNode, drafts: Draft[], context: FileContext): Promise<Draft[]> {
  const pause = timeSlicer();
  for (const { patterns, run } of actions) {
    const matcher = await compilePatterns([{ includes: patterns, excludes: [] }]);
    for (const draft of drafts) {
      const { type, sourcePath, path, mode } = draft;
      if (
        draft.excluded ||
        (type !== 'file' && type !== 'symlink') ||
        matcher?.includes({ path: sourcePath, name: nameOf(sourcePath), isDirectory: false }) === false
      ) {
        continue;
      }
      // A misspelt property then throws, rather than do nothing.
      await run(Object.preventExtensions(draft));
      if (draft.path !== path) draft.path = checkedFilePath(`The new path of ${originOf(draft, context)}`, draft.path);
      if (draft.mode !== mode) checkMode(`The mode of ${originOf(draft, context)}`, draft.mode ?? NaN);
      await pause();
    }
  }
  return drafts.filter((draft) => !draft.excluded);
}

function folderModesOf(drafts: readonly Draft[], mode: number, settings: CopySettings): Draft[] {
  const folders = new Set<string>();
  for (const { path } of drafts) {
    for (let folder = parentOf(path); folder !== '' && !folders.has(folder); folder = parentOf(folder)) {
      folders.add(folder);
    }
  }
  return [...folders].map((folder) => new Draft('folder-mode', folder, undefined, mode, settings));
}

async function entryOf(draft: Draft, context: FileContext): Promise<CopyEntry> {
  const { type, path, source, mode, content, filters } = draft;
  if (type === 'directory') return folderEntry(path, mode, source);
  if (type === 'symlink' && draft.settings.symlinks !== 'preserve') throw await brokenLink(source!, context);
  if (type === 'symlink') return linkEntry(path, await context.fs.readlink(source!), source);
  if (typeof content === 'number' && !filters) return fileEntry(path, source!, content, mode, context);
  context.signal.throwIfAborted();
  const bytes = typeof content === 'number' ? await context.fs.readFile(source!) : content;
  return contentEntry(
    path,
    filters
      ? await applyFilters(bytes, filters, {
          path,
          origin: originOf(draft, context),
          charset: draft.settings.filteringCharset,
        })
      : bytes,
    mode,
    source,
  );
}

async function brokenLink(file: string, { fs, dir }: FileContext): Promise<SlipwayError> {
  const problem = await fs.stat(file).then(
    (stat) => (stat ? 'a folder that holds it' : 'nothing'),
    () => 'a loop of links',
  );
  const link = `${show(displayPath(dir, file))} (to ${show(await fs.readlink(file))})`;
  return new SlipwayError(
    'BROKEN_SYMLINK',
    `Cannot follow the symlink ${link}: it leads to ${problem}. Exclude it, or set symlinks to 'preserve'.`,
  );
}

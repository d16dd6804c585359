// Goes through a tree of copy specs. Settings and patterns pass down the tree; drafts come back up, through each
// spec's actions and then into its folder.
import { isUint8Array } from 'node:util/types';
import { slipsIn } from '../checks/slips.js';
import { invalidSetting } from '../checks/values.js';
import { show } from '../errors/describe.js';
import type { FileCollection } from '../files/file-collection.js';
import type { FileContext } from '../files/file-context.js';
import { valueOf } from '../files/lazy.js';
import { compilePatterns, type PatternSet } from '../files/patterns.js';
import { warnOnce } from '../files/warn-once.js';
import { FILE_MODE } from './copy-entry.js';
import { Draft } from './draft.js';
import { below, checkedFilePath, checkedPath, parentOf } from './entry-paths.js';
import { applyActions } from './file-actions.js';
import { inheritSettings, type CopySettings } from './settings.js';
import { draftsOfSource, type Search } from './sources.js';
import { rootedAt, trailInto, type GivenFile, type SpecNode, type SpecPart } from './spec-node.js';

/** What a spec passes down to its parts. */
interface Scope {
  /** Where relative sources start. */
  readonly dir: string;
  readonly settings: CopySettings;
  readonly patterns: readonly PatternSet[];
  /** The spec and those around it. */
  readonly trail: readonly SpecNode[];
}

/** The top spec inherits no settings, unless it is a task's. */
type OuterScope = Omit<Scope, 'settings'> & Partial<Pick<Scope, 'settings'>>;

export async function draftsOfSpec(node: SpecNode, outer: OuterScope, search: Search): Promise<Draft[]> {
  warnOnce(search.context, slipsIn(node.owner));
  const scope: Scope = {
    dir: node.owner.baseDir ?? outer.dir,
    settings: inheritSettings(node.owner, outer.settings),
    patterns: [...outer.patterns, node],
    trail: trailInto(node, outer.trail),
  };
  const into = checkedPath('The path given to into()', valueOf(node.into));

  const found: Draft[][] = [];
  for (const part of node.parts) found.push(await draftsOfPart(part, scope, search));

  const drafts = await applyActions(node.actions, found.flat(), search);
  for (const draft of drafts) {
    draft.path = below(into, draft.path);
    draft.base = below(into, draft.base);
  }

  const { dirMode } = node.owner;
  return dirMode === undefined ? drafts : drafts.concat(folderModesOf(drafts, dirMode, scope.settings));
}

async function draftsOfPart(part: SpecPart, scope: Scope, search: Search): Promise<Draft[]> {
  switch (part.kind) {
    case 'sources':
      return draftsOfCollection(part.files, scope, search);
    case 'given file':
      return [await draftOfGivenFile(part, scope.settings, search.context)];
    case 'nested spec':
      return draftsOfSpec(part.node(), scope, search);
    case 'deferred spec':
      return draftsOfSpec(await part.make(contextIn(scope.dir, search.context)), scope, search);
  }
}

/** A distribution may be that of another project. What is done once in a run is remembered by the context itself. */
function contextIn(dir: string, context: FileContext): FileContext {
  return dir === context.dir ? context : { ...context, dir };
}

async function draftsOfCollection(files: FileCollection, scope: Scope, search: Search): Promise<Draft[]> {
  const specMatcher = await compilePatterns(scope.patterns, search.review);
  const roots = await rootedAt(scope.dir, files).roots(search.context);

  const found: Draft[][] = [];
  for (const root of roots) {
    const { patterns } = root;
    const matcher = patterns ? await compilePatterns([...scope.patterns, ...patterns], search.review) : specMatcher;
    found.push(await draftsOfSource(root, matcher, scope.settings, search));
  }
  return found.flat();
}

async function draftOfGivenFile(given: GivenFile, settings: CopySettings, context: FileContext): Promise<Draft> {
  const path = checkedFilePath('The path given to addFile()', valueOf(given.path));
  const { content } = given;
  const value = typeof content === 'function' ? await content(context) : content;
  if (typeof value !== 'string' && !isUint8Array(value)) {
    throw invalidSetting(`The content of ${show(path)}`, 'text or bytes', value);
  }
  const bytes = typeof value === 'string' ? Buffer.from(value) : value;
  const mode = given.mode ?? settings.fileMode ?? FILE_MODE;
  return new Draft({ type: 'file', path, mode, settings, content: bytes });
}

/** Gives `mode` to every folder above the drafts. */
function folderModesOf(drafts: readonly Draft[], mode: number, settings: CopySettings): Draft[] {
  const folders = new Set<string>();
  for (const { path } of drafts) {
    for (let folder = parentOf(path); folder !== '' && !folders.has(folder); folder = parentOf(folder)) {
      folders.add(folder);
    }
  }
  return [...folders].map((path) => new Draft({ type: 'folder-mode', path, mode, settings }));
}

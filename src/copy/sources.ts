// Finds what one source of a copy spec holds.
import { basename, dirname, join } from 'node:path';
import { show } from '../errors/describe.js';
import type { FileContext } from '../files/file-context.js';
import { refuseGlob, type GivenPath } from '../files/glob-paths.js';
import { displayPath } from '../files/paths.js';
import type { PatternReview } from '../files/pattern-review.js';
import type { Shadow, SourceSearch } from '../files/source-search.js';
import { selectsPath, type Matcher } from '../files/patterns.js';
import { realLocation, statThroughLinks, type WalkedEntry } from '../files/walk.js';
import { EXECUTABLE_MODE, FILE_MODE } from './copy-entry.js';
import { Draft } from './draft.js';
import type { CopySettings } from './settings.js';

/** What all the sources of one resolution share. */
export interface Search {
  readonly context: FileContext;
  readonly folders: SourceSearch;
  readonly review: PatternReview;
  /** Collects each path that was named as a source, present or not. */
  readonly roots: string[];
  /** Collects the task's own outputs that lie below a source, and were left out. */
  readonly shadows: Shadow[];
}

const OWNER_MAY_EXECUTE = 0o100;

export async function draftsOfSource(
  root: GivenPath,
  matcher: Matcher | undefined,
  settings: CopySettings,
  search: Search,
): Promise<Draft[]> {
  const { context } = search;
  const drafts: Draft[] = [];
  for (const found of await find(root, matcher, settings, search)) {
    const { path, file, stat } = found;
    if (stat.type === 'other') {
      context.logger.warn(`${show(displayPath(context.dir, file))} is left out: it is a pipe, a socket or a device.`);
    } else if (stat.type === 'directory') {
      const mode = settings.dirMode ?? EXECUTABLE_MODE;
      drafts.push(new Draft({ type: 'directory', path, found, mode, settings }));
    } else {
      const mode = settings.fileMode ?? (stat.mode & OWNER_MAY_EXECUTE ? EXECUTABLE_MODE : FILE_MODE);
      drafts.push(new Draft({ type: stat.type, path, found, mode, settings }));
    }
  }
  return drafts;
}

async function find(
  named: GivenPath,
  matcher: Matcher | undefined,
  settings: CopySettings,
  { context, folders, roots, shadows }: Search,
): Promise<WalkedEntry[]> {
  const { fs } = context;
  const root = named.path;
  roots.push(root);

  // A link that leads nowhere is found all the same, to be refused or preserved later.
  const stat = (await statThroughLinks(fs, root)) ?? (await fs.lstat(root));
  if (!stat) {
    await refuseGlob(fs, named, 'source');
    context.logger.info(`The source ${show(displayPath(context.dir, root))} does not exist.`);
    return [];
  }
  if (stat.type !== 'directory') {
    const name = basename(root);
    if (!selectsPath(matcher, name)) return [];
    const real =
      stat.type === 'symlink' ? join(await realLocation(fs, dirname(root)), name) : await realLocation(fs, root);
    return [{ path: name, file: root, stat, real }];
  }

  const {
    entries: found,
    ways,
    shadows: met,
  } = await folders.below(root, { followSymlinks: settings.symlinks !== 'preserve', matcher });
  shadows.push(...met);

  // A folder with content needs no draft: its files imply it, and so it follows those that are moved.
  // One that is there for the task's own output is no source.
  const isWantedFolder = (folder: WalkedEntry, next: WalkedEntry | undefined): boolean =>
    settings.includeEmptyDirs !== false && !next?.path.startsWith(`${folder.path}/`) && !ways.has(folder.path);
  return found.filter((entry, index) => entry.stat.type !== 'directory' || isWantedFolder(entry, found[index + 1]));
}

// Finds what one source of a copy spec holds.
import { basename } from 'node:path';
import { isTemporary } from '../files/atomic-write.js';
import { show } from '../errors/describe.js';
import { Draft } from './draft.js';
import { EXECUTABLE_MODE, FILE_MODE } from './copy-entry.js';
import type { CopySettings } from './settings.js';
import { parentOf } from './entry-paths.js';
import type { FileContext } from '../files/file-context.js';
import { looksLikeGlob, refuseGlob } from '../files/glob-paths.js';
import { displayPath, isWithin } from '../files/paths.js';
import { selectsPath, type Matcher } from '../files/patterns.js';
import { statThroughLinks, walk, type WalkedEntry } from '../files/walk.js';

/** What all the sources of one resolution share. */
export interface Search {
  readonly context: FileContext;
  /** What the task itself writes, and so must not find below a source folder. */
  readonly ownOutputs: readonly string[];
  /** Collects each path that was named as a source, present or not. */
  readonly roots: string[];
}

export async function draftsOfSource(
  root: string,
  matcher: Matcher | undefined,
  settings: CopySettings,
  search: Search,
): Promise<Draft[]> {
  const { context } = search;
  const drafts: Draft[] = [];
  for (const { path, file, stat } of await find(root, matcher, settings, search)) {
    if (stat.type === 'other') {
      context.logger.warn(`${show(displayPath(context.dir, file))} is left out: it is a pipe, a socket or a device.`);
    } else if (stat.type === 'directory') {
      drafts.push(new Draft('directory', path, file, settings.dirMode ?? EXECUTABLE_MODE, settings));
    } else {
      drafts.push(
        new Draft(
          stat.type,
          path,
          file,
          settings.fileMode ?? (stat.mode & 0o100 ? EXECUTABLE_MODE : FILE_MODE),
          settings,
          stat.size,
        ),
      );
    }
  }
  return drafts;
}

async function find(
  root: string,
  matcher: Matcher | undefined,
  settings: CopySettings,
  { context, ownOutputs, roots }: Search,
): Promise<WalkedEntry[]> {
  const { fs, signal } = context;
  roots.push(root);
  const stat = (await statThroughLinks(fs, root)) ?? (await fs.lstat(root));
  if (!stat) {
    if (looksLikeGlob(root)) await refuseGlob(fs, root, 'source');
    context.logger.info(`The source ${show(displayPath(context.dir, root))} does not exist.`);
    return [];
  }
  if (stat.type !== 'directory') {
    return selectsPath(matcher, basename(root)) ? [{ path: basename(root), file: root, stat }] : [];
  }
  const found = await walk(fs, root, {
    followSymlinks: settings.symlinks !== 'preserve',
    matcher,
    signal,
    skip: (file) => ownOutputs.includes(file) || isTemporary(file),
  });
  // A folder with content is implied by it, and so follows files that are moved. One that is there for the task's own output is not a source.
  const isKept = ({ path, file }: WalkedEntry, next: WalkedEntry | undefined): boolean =>
    settings.includeEmptyDirs !== false &&
    !(next && `${parentOf(next.path)}/`.startsWith(`${path}/`)) &&
    !ownOutputs.some((output) => isWithin(file, output));
  return found.filter((entry, index) => entry.stat.type !== 'directory' || isKept(entry, found[index + 1]));
}

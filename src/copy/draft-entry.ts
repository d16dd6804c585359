// Turns a finished draft into an entry, which is when links are read and filters run.
import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { FileContext } from '../files/file-context.js';
import { displayPath } from '../files/paths.js';
import {
  contentEntry,
  fileEntry,
  folderEntry,
  linkEntry,
  readEntry,
  type CopyEntry,
  type SourceReader,
} from './copy-entry.js';
import type { Draft } from './draft.js';
import { originOf } from './entry-list.js';
import { applyFilters } from './text-filters.js';

/** Gives a promise only if something must be read. */
export function entryOf(draft: Draft, context: FileContext, read: SourceReader): CopyEntry | Promise<CopyEntry> {
  const { type, path, source, found, mode, filters } = draft;
  if (type === 'directory') return folderEntry(path, mode, source);
  if (type === 'symlink') return preservedLink(draft, context);
  return found && !filters ? fileEntry(path, mode, found, read) : entryInMemory(draft, context, read);
}

async function preservedLink({ path, source, settings, linkTarget }: Draft, context: FileContext): Promise<CopyEntry> {
  // Where links are followed, one is still a link only if it could not be.
  if (settings.symlinks !== 'preserve') throw await brokenLink(source!, context);
  return linkEntry(path, linkTarget ?? (await context.fs.readlink(source!)), source);
}

async function entryInMemory(draft: Draft, context: FileContext, read: SourceReader): Promise<CopyEntry> {
  const { path, source, found, mode, filters, settings } = draft;
  context.signal.throwIfAborted();
  const bytes = draft.content ?? (await readEntry({ read: () => read(found!) }));
  if (!filters) return contentEntry(path, bytes, mode, source);

  const file = { path, origin: originOf(draft, context), charset: settings.filteringCharset };
  return contentEntry(path, await applyFilters(bytes, filters, file), mode, source);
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

// Turns a finished draft into an entry, which is when links are read and filters run.
import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { FileContext } from '../files/file-context.js';
import { displayPath } from '../files/paths.js';
import { contentEntry, fileEntry, folderEntry, linkEntry, type CopyEntry } from './copy-entry.js';
import type { Draft } from './draft.js';
import { originOf } from './entry-list.js';
import { applyFilters } from './text-filters.js';

export async function entryOf(draft: Draft, context: FileContext): Promise<CopyEntry> {
  const { type, path, source, mode, content, filters } = draft;
  if (type === 'directory') return folderEntry(path, mode, source);

  if (type === 'symlink') {
    // Where links are followed, one is still a link only if it could not be.
    if (draft.settings.symlinks !== 'preserve') throw await brokenLink(source!, context);
    return linkEntry(path, await context.fs.readlink(source!), source);
  }

  const isPlainCopy = typeof content === 'number' && !filters;
  if (isPlainCopy) return fileEntry(context.fs, { path, source: source!, size: content, mode });
  return contentEntry(path, await bytesOf(draft, context), mode, source);
}

async function bytesOf(draft: Draft, context: FileContext): Promise<Uint8Array> {
  const { path, source, content, filters, settings } = draft;
  context.signal.throwIfAborted();
  const bytes = typeof content === 'number' ? await context.fs.readFile(source!) : content;
  if (!filters) return bytes;
  return applyFilters(bytes, filters, { path, origin: originOf(draft, context), charset: settings.filteringCharset });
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

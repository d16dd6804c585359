// Makes one consistent list of entries: each path once, each folder present, in a fixed order.
import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { FileContext } from '../files/file-context.js';
import { compareText, displayPath } from '../files/paths.js';
import { folderEntry, sameBytes, type CopyEntry } from './copy-entry.js';
import { parentOf } from './entry-paths.js';
import type { DuplicatesStrategy } from './settings.js';

export interface Candidate {
  readonly entry: CopyEntry;
  readonly strategy: DuplicatesStrategy | undefined;
}

/** Where an entry comes from, for a message. */
export function originOf({ source, path }: Pick<CopyEntry, 'source' | 'path'>, context?: { dir: string }): string {
  if (source === undefined) return `the content given for ${show(path)}`;
  return show(context ? displayPath(context.dir, source) : source);
}

export async function withoutDuplicates(candidates: readonly Candidate[], context: FileContext): Promise<CopyEntry[]> {
  const kept = new Map<string, Candidate>();
  for (const later of candidates) {
    const { path } = later.entry;
    const earlier = kept.get(path);
    kept.set(path, earlier ? await chooseBetween(earlier, later, context) : later);
  }
  return Array.from(kept.values(), ({ entry }) => entry);
}

/** Which of two entries with one path stays. */
async function chooseBetween(earlier: Candidate, later: Candidate, context: FileContext): Promise<Candidate> {
  const { path, type } = later.entry;
  if ((type === 'directory') !== (earlier.entry.type === 'directory')) {
    throw fileAndFolder(path, earlier.entry, later.entry, context);
  }

  const strategy = later.strategy ?? earlier.strategy ?? 'fail';
  if (type === 'directory' || strategy === 'exclude') return earlier;
  if (strategy === 'include') return later;

  const sameContent = await haveSameContent(earlier.entry, later.entry);
  if (sameContent && earlier.entry.mode === later.entry.mode) return earlier;

  const describe = ({ entry }: Candidate): string =>
    originOf(entry, context) + (sameContent ? ` with mode 0o${entry.mode.toString(8)}` : '');
  const clash = `Two different files go to ${show(path)}: ${describe(earlier)} and ${describe(later)}.`;
  if (strategy === 'fail') {
    throw new SlipwayError('DUPLICATE_ENTRY', `${clash} Exclude or rename one, or set duplicatesStrategy.`);
  }
  context.logger.warn(`${clash} The second is used.`);
  return later;
}

async function haveSameContent(a: CopyEntry, b: CopyEntry): Promise<boolean> {
  if (a.type !== b.type || a.size !== b.size || a.linkTarget !== b.linkTarget) return false;
  const areOneUnfilteredFile = a.source !== undefined && a.source === b.source && !a.content && !b.content;
  return areOneUnfilteredFile || sameBytes(a.read(), b.read());
}

/** Adds the folders that the entries imply, and sorts all. No two of the entries may have one path. */
export function withFolders(
  entries: readonly CopyEntry[],
  modeOf?: (folder: string) => number | undefined,
): CopyEntry[] {
  const all = new Map(entries.map((entry) => [entry.path, entry]));
  for (const entry of entries) {
    for (let path = parentOf(entry.path); path !== ''; path = parentOf(path)) {
      const present = all.get(path);
      if (present && present.type !== 'directory') throw fileAndFolder(path, present, entry);
      if (present) break;
      all.set(path, folderEntry(path, modeOf?.(path)));
    }
  }
  return sorted(all.values());
}

/** By their names in an archive, where a folder's ends in `/`. */
function sorted(entries: Iterable<CopyEntry>): CopyEntry[] {
  const keyed = Array.from(entries, (entry) => ({
    key: entry.type === 'directory' ? `${entry.path}/` : entry.path,
    entry,
  }));
  return keyed.sort((a, b) => compareText(a.key, b.key)).map(({ entry }) => entry);
}

function fileAndFolder(path: string, a: CopyEntry, b: CopyEntry, context?: FileContext): SlipwayError {
  const origins = `${originOf(a, context)} and ${originOf(b, context)}`;
  return new SlipwayError(
    'DUPLICATE_ENTRY',
    `${show(path)} would be both a file and a folder, because of ${origins}. Exclude or rename one.`,
  );
}

/** Windows and macOS take such names for one, and macOS also those that differ only in how an accent is encoded. */
export function warnOfCaseClashes(entries: readonly CopyEntry[], { logger }: FileContext): void {
  const seen = new Map<string, string>();
  for (const { path } of entries) {
    const folded = path.toLowerCase().normalize();
    const other = seen.get(folded);
    if (other === undefined) {
      seen.set(folded, path);
    } else if (parentOf(other) === parentOf(path)) {
      logger.warn(
        `${show(other)} and ${show(path)} differ only in case or Unicode form, so they collide on Windows or macOS.`,
      );
    }
  }
}

// What happens to the entries of an archive between their resolution and their encoding.
import { HashedStream } from '../../bytes/hashed-stream.js';
import { invalidSetting } from '../../checks/values.js';
import type { CopyEntry } from '../../copy/copy-entry.js';
import { checkedFilePath } from '../../copy/entry-paths.js';
import type { ResolvedCopy } from '../../copy/resolve.js';
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { realLocation, statThroughLinks } from '../../files/walk.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { refusal } from '../../incremental/ownership/removal-guards.js';

const ENTRIES_PER_REPORT = 256;
const BYTES_PER_REPORT = 2 ** 20;

/** A search leaves the task's own files out, but one may also be named as a source. */
export async function refuseOwnFiles(
  context: TaskContext,
  { roots, sources }: ResolvedCopy,
  ownFiles: readonly string[],
): Promise<void> {
  const { fs } = context;
  for (const file of ownFiles) {
    if ((await statThroughLinks(fs, file))?.type !== 'file') continue;

    const realFile = await realLocation(fs, file);
    for (const root of roots) {
      if ((sources.get(root)?.real ?? (await realLocation(fs, root))) !== realFile) continue;
      throw refusal(context, 'replace', file, 'it is its own source. Give the archive another name or folder');
    }
  }
}

/** Checks what a subclass's `arrange` gave. */
export function checkArranged(entries: readonly CopyEntry[]): readonly CopyEntry[] {
  if (!isEntryList(entries)) throw invalidSetting('The result of arrange', 'a list of entries', entries);

  const seen = new Set<string>();
  for (const { path } of entries) {
    const normal = checkedFilePath('The path of an arranged entry', path);
    if (seen.has(normal)) {
      throw new SlipwayError('DUPLICATE_ENTRY', `Two of the arranged entries have the path ${show(normal)}.`);
    }
    seen.add(normal);
  }
  return entries;
}

function isEntryList(value: unknown): boolean {
  const isEntry = (entry: Partial<CopyEntry> | undefined): boolean => typeof entry?.path === 'string';
  return Array.isArray(value) && value.every(isEntry);
}

/** Makes an entry report progress and notice cancellation, every mebibyte or so and every few hundred entries. */
export function withProgress(entries: readonly CopyEntry[], context: TaskContext): CopyEntry[] {
  const total = entries.reduce((sum, { size }) => sum + size, 0);
  let end = 0;
  let lastReported = 0;
  return entries.map((entry, index) => {
    const start = end;
    end += entry.size;
    const isDue = index % ENTRIES_PER_REPORT === 0 || end - lastReported >= BYTES_PER_REPORT;
    if (!isDue) return entry;
    lastReported = end;
    return reporting(entry, { done: start, total }, context);
  });
}

function reporting(
  entry: CopyEntry,
  amount: { done: number; total: number },
  { signal, progress }: TaskContext,
): CopyEntry {
  const { path, type, mode, size, linkTarget, source } = entry;
  const read = (): AsyncIterable<Uint8Array> => {
    progress(path, amount);
    return HashedStream.stoppable(entry.read(), size, signal);
  };
  return { path, type, mode, size, linkTarget, source, read };
}

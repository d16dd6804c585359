// What happens to the entries of an archive between their resolution and their encoding.
import { basename, dirname, join } from 'node:path';
import { untilAborted } from '../../bytes/lent-chunks.js';
import { invalidSetting } from '../../checks/values.js';
import type { CopyEntry } from '../../copy/copy-entry.js';
import { checkedFilePath } from '../../copy/entry-paths.js';
import type { ResolvedCopy } from '../../copy/resolve.js';
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { realLocation, refusal } from './removal-guards.js';

const ENTRIES_PER_REPORT = 256;
const BYTES_PER_REPORT = 2 ** 20;

/**
 * The search skips the task's own files by their paths, but still finds one through a symlink, or if it is named as a
 * source. The first is left out, and the second refused.
 */
export async function withoutOwnFiles(
  context: TaskContext,
  { entries, roots }: ResolvedCopy,
  ownFiles: readonly string[],
): Promise<CopyEntry[]> {
  const { fs } = context;
  const own = new Set<CopyEntry>();
  for (const file of ownFiles) {
    const name = basename(file);
    for (const entry of entries) {
      const { type, source } = entry;
      if (type !== 'file' || !source?.endsWith(name)) continue;

      const realFile = join(await realLocation(fs, dirname(file)), name);
      if ((await realLocation(fs, source)) !== realFile) continue;
      if (roots.includes(source)) {
        throw refusal(context, 'replace', file, 'it is its own source. Give the archive another name or folder');
      }
      own.add(entry);
    }
  }
  return entries.filter((entry) => !own.has(entry));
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
    return untilAborted(entry.read(), signal);
  };
  return { path, type, mode, size, linkTarget, source, read };
}

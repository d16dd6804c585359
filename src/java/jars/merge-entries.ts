// Decides what a fat jar holds where several of its files have one path.
import { contentEntry, readEntry, sameBytes, type CopyEntry } from '../../copy/copy-entry.js';
import { show } from '../../errors/describe.js';
import type { FileContext } from '../../files/file-context.js';
import { groupBy } from '../../files/group-by.js';
import { joinerFor } from './joiners.js';

/** One file for each path. Copies that cannot be joined yield to the first, with a warning if they differ from it. */
export async function mergeEntries({ logger }: FileContext, files: readonly CopyEntry[]): Promise<CopyEntry[]> {
  const merged: CopyEntry[] = [];
  const lost: CopyEntry[] = [];
  for (const [path, copies] of groupBy(files, (file) => file.path)) {
    const joined = copies.length > 1 ? await joinCopies(path, copies) : undefined;
    if (joined) {
      merged.push(contentEntry(path, joined));
      continue;
    }

    const [first, ...others] = copies;
    merged.push(first);
    for (const other of others) {
      if (!(await sameBytes(first.read(), other.read()))) lost.push(other);
    }
  }

  if (lost.length > 0) logger.warn(describeLost(lost));
  return merged;
}

/** `undefined` for a kind of file that cannot be joined, or if a copy is not what its name says. */
async function joinCopies(path: string, copies: readonly CopyEntry[]): Promise<Buffer | undefined> {
  const join = joinerFor(path);
  if (!join) return undefined;
  const contents = await Promise.all(copies.map(readEntry));
  try {
    return join(contents);
  } catch (error) {
    if ((error as Error).name === 'RangeError') return undefined;
    throw error;
  }
}

function describeLost(lost: readonly CopyEntry[]): string {
  const subject = lost.length === 1 ? 'A file is' : `${lost.length} files are`;
  const copiesByPath = groupBy(lost, (file) => file.path);
  const lines = Array.from(copiesByPath, ([path, [{ source }, ...others]]) => {
    const more = others.length > 0 ? ` and of ${others.length} more` : '';
    return `\n  ${show(path)} of ${source}${more}.`;
  });
  return `${subject} left out, because an earlier, different one has the same path:${lines.join('')}`;
}

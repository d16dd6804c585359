// Writes entries to a folder in two steps. What differs is first written aside; only when all of that has succeeded
// is anything removed or replaced.
import { promisedContent } from '../../archives/entry.js';
import { temporarySibling, writeAtomically } from '../../files/atomic-write.js';
import type { FileStat } from '../../adapters/file-system.js';
import { lendable, untilAborted } from '../../bytes/lent-chunks.js';
import { codeOf } from '../../errors/describe.js';
import { sameBytes, type CopyEntry } from '../../copy/copy-entry.js';
import type { FileContext } from '../../files/file-context.js';
import { childPath } from '../../files/paths.js';

interface FolderChange {
  readonly dir: string;
  readonly entries: readonly CopyEntry[];
  /** What is at the entries' paths now, and is not stale. */
  readonly present: ReadonlyMap<string, FileStat>;
  /** Paths to remove. */
  readonly stale: readonly string[];
  /** Whether folders that exist get their entries' modes too. */
  readonly ownsFolders: boolean;
}

export async function writeFolder(
  context: FileContext,
  { dir, entries, present, stale, ownsFolders }: FolderChange,
): Promise<void> {
  const { fs, signal } = context;
  const staging = temporarySibling(childPath(dir, 'any'));
  const staged = new Map<CopyEntry, string>();
  try {
    for (const entry of entries) {
      signal.throwIfAborted();
      if (
        entry.type === 'directory' ||
        (await isInPlace(context, entry, childPath(dir, entry.path), present.get(entry.path)))
      ) {
        continue;
      }
      const file = childPath(staging, String(staged.size));
      staged.set(entry, file);
      if (entry.type === 'symlink') {
        await fs.symlink(entry.linkTarget!, file);
      } else {
        await fs.writeFile(
          file,
          untilAborted(
            lendable((mayLend) => promisedContent(entry, mayLend)),
            signal,
          ),
          { mode: entry.mode },
        );
      }
    }
    signal.throwIfAborted();
    for (const path of stale) await fs.remove(childPath(dir, path));
    for (const entry of entries) {
      const target = childPath(dir, entry.path);
      const file = staged.get(entry);
      if (file !== undefined) {
        await moveIntoPlace(context, file, target, entry);
      } else if (entry.type === 'directory') {
        await makeFolder(context, target, entry.mode, present.get(entry.path), ownsFolders);
      }
    }
  } finally {
    await fs.remove(staging);
  }
}

async function moveIntoPlace({ fs }: FileContext, file: string, target: string, entry: CopyEntry): Promise<void> {
  try {
    await fs.rename(file, target);
  } catch (error) {
    // A folder within the destination is on another device, as a container's volume is.
    if (codeOf(error) !== 'EXDEV') throw error;
    if (entry.type !== 'symlink') return writeAtomically(fs, target, fs.readStream(file), { mode: entry.mode });
    await fs.remove(target);
    await fs.symlink(entry.linkTarget!, target);
  }
}

async function makeFolder(
  { fs }: FileContext,
  path: string,
  wanted: number,
  present: FileStat | undefined,
  ownsFolders: boolean,
): Promise<void> {
  // The owner keeps every right, or no later run could change or clean the folder.
  const mode = wanted | 0o700;
  if (!present) await fs.mkdir(path);
  if (!present || (ownsFolders && present.mode !== mode)) await fs.chmod(path, mode);
}

async function isInPlace(
  { fs, signal, environment }: FileContext,
  entry: CopyEntry,
  target: string,
  present: FileStat | undefined,
): Promise<boolean> {
  if (present?.type !== entry.type) return false;
  if (entry.type === 'symlink') return (await fs.readlink(target)) === entry.linkTarget;
  const hasMode = present.mode === entry.mode || environment.platform === 'win32';
  return hasMode && present.size === entry.size && sameBytes(untilAborted(entry.read(), signal), fs.readStream(target));
}

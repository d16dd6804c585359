// Writes entries to a folder in two steps. What differs is first written aside; only when all of that has succeeded
// is anything removed or replaced.
import type { FileStat } from '../../adapters/file-system.js';
import { promisedContent } from '../../archives/entry.js';
import { lendable, untilAborted } from '../../bytes/lent-chunks.js';
import { sameBytes, type CopyEntry } from '../../copy/copy-entry.js';
import { codeOf } from '../../errors/describe.js';
import { temporarySibling, writeAtomically } from '../../files/atomic-write.js';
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

/** The file that was written aside for each entry that differs. */
type StagedFiles = ReadonlyMap<CopyEntry, string>;

export async function writeFolder(context: FileContext, change: FolderChange): Promise<void> {
  // Within the destination, so as to be on its device.
  const stagingDir = temporarySibling(childPath(change.dir, 'any'));
  try {
    const staged = await stage(context, change, stagingDir);
    context.signal.throwIfAborted();
    await commit(context, change, staged);
  } finally {
    await context.fs.remove(stagingDir);
  }
}

async function stage(context: FileContext, change: FolderChange, stagingDir: string): Promise<StagedFiles> {
  const staged = new Map<CopyEntry, string>();
  for (const entry of change.entries) {
    context.signal.throwIfAborted();
    if (entry.type === 'directory' || (await isInPlace(context, entry, change))) continue;
    const file = childPath(stagingDir, String(staged.size));
    staged.set(entry, file);
    await writeEntry(context, entry, file);
  }
  return staged;
}

async function isInPlace(
  { fs, signal, environment }: FileContext,
  entry: CopyEntry,
  { dir, present }: FolderChange,
): Promise<boolean> {
  const stat = present.get(entry.path);
  if (stat?.type !== entry.type) return false;

  const target = childPath(dir, entry.path);
  if (entry.type === 'symlink') return (await fs.readlink(target)) === entry.linkTarget;

  const hasMode = stat.mode === entry.mode || environment.platform === 'win32';
  if (!hasMode || stat.size !== entry.size) return false;
  return sameBytes(untilAborted(entry.read(), signal), fs.readStream(target));
}

function writeEntry({ fs, signal }: FileContext, entry: CopyEntry, file: string): Promise<void> {
  if (entry.type === 'symlink') return fs.symlink(entry.linkTarget!, file);
  const content = lendable((mayLend) => promisedContent(entry, mayLend));
  return fs.writeFile(file, untilAborted(content, signal), { mode: entry.mode });
}

async function commit(context: FileContext, change: FolderChange, staged: StagedFiles): Promise<void> {
  const { dir, entries, stale } = change;
  for (const path of stale) await context.fs.remove(childPath(dir, path));
  for (const entry of entries) {
    const file = staged.get(entry);
    if (file !== undefined) await moveIntoPlace(context, file, childPath(dir, entry.path), entry);
    else if (entry.type === 'directory') await makeFolder(context, entry, change);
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

async function makeFolder({ fs }: FileContext, entry: CopyEntry, change: FolderChange): Promise<void> {
  const path = childPath(change.dir, entry.path);
  // The owner keeps every right, or no later run could change or clean the folder.
  const mode = entry.mode | 0o700;
  const stat = change.present.get(entry.path);
  if (!stat) await fs.mkdir(path);
  if (!stat || (change.ownsFolders && stat.mode !== mode)) await fs.chmod(path, mode);
}

// Writes entries to a folder in two steps. What differs is first written aside; only when all of that has succeeded
// is anything removed or replaced, and if that fails it is undone.
import { promisedContent } from '../../archives/entry.js';
import { lendable, untilAborted } from '../../bytes/lent-chunks.js';
import { sameBytes, type CopyEntry } from '../../copy/copy-entry.js';
import { parentOf } from '../../copy/entry-paths.js';
import { temporarySibling } from '../../files/atomic-write.js';
import type { FileContext } from '../../files/file-context.js';
import { childPath } from '../../files/paths.js';
import type { WalkedEntry } from '../../files/walk.js';
import { FolderEdits } from './folder-edits.js';

interface FolderChange {
  readonly dir: string;
  readonly entries: readonly CopyEntry[];
  /** What is at the entries' paths now, and is not stale. */
  readonly present: readonly WalkedEntry[];
  /** Paths to remove. */
  readonly stale: readonly string[];
  /** Whether folders that exist get their entries' modes too. */
  readonly ownsFolders: boolean;
}

/** The entries that differ, written below `dir` at their own paths. */
interface Stage {
  readonly dir: string;
  readonly entries: readonly CopyEntry[];
}

type Present = ReadonlyMap<string, WalkedEntry>;

export async function writeFolder(context: FileContext, change: FolderChange): Promise<void> {
  const present: Present = new Map(change.present.map((found) => [found.path, found]));
  // Within the destination, so as to be on its device.
  const scratchDir = temporarySibling(childPath(change.dir, 'any'));
  const edits = new FolderEdits(context.fs, scratchDir);
  try {
    const stage = await writeAside(context, change.entries, present, childPath(scratchDir, 'staged'));
    context.signal.throwIfAborted();
    await commit(edits, change, present, stage);
  } catch (error) {
    await edits.undo(error);
    await edits.discardScratch();
    throw error;
  }
  await edits.discardScratch();
}

/** Whether a path has an entry's content, whatever its mode. */
export async function holdsEntry(
  { fs, signal }: FileContext,
  { file, stat }: WalkedEntry,
  entry: CopyEntry,
): Promise<boolean> {
  if (stat.type !== entry.type) return false;
  if (entry.type === 'directory') return true;
  if (entry.type === 'symlink') return (await fs.readlink(file)) === entry.linkTarget;
  return stat.size === entry.size && sameBytes(untilAborted(entry.read(), signal), fs.readStream(file));
}

async function writeAside(
  context: FileContext,
  all: readonly CopyEntry[],
  present: Present,
  dir: string,
): Promise<Stage> {
  const entries: CopyEntry[] = [];
  for (const entry of all) {
    context.signal.throwIfAborted();
    if (await isInPlace(context, entry, present.get(entry.path))) continue;
    entries.push(entry);
    await writeEntry(context, entry, childPath(dir, entry.path));
  }
  return { dir, entries };
}

async function isInPlace(context: FileContext, entry: CopyEntry, found: WalkedEntry | undefined): Promise<boolean> {
  if (!found) return false;
  const hasMode = entry.type !== 'file' || found.stat.mode === entry.mode || context.environment.platform === 'win32';
  return hasMode && holdsEntry(context, found, entry);
}

async function writeEntry({ fs, signal }: FileContext, entry: CopyEntry, file: string): Promise<void> {
  if (entry.type === 'symlink') return fs.symlink(entry.linkTarget!, file);
  if (entry.type === 'directory') {
    await fs.mkdir(file);
    return fs.chmod(file, folderModeOf(entry));
  }
  const content = lendable((mayLend) => promisedContent(entry, mayLend));
  return fs.writeFile(file, untilAborted(content, signal), { mode: entry.mode });
}

async function commit(edits: FolderEdits, change: FolderChange, present: Present, stage: Stage): Promise<void> {
  const { dir, entries, stale, ownsFolders } = change;
  for (const path of stale) await edits.remove(childPath(dir, path));

  /** The new folders that came with all their content. */
  const whole = new Set<string>();
  for (const entry of stage.entries) {
    const { path, type } = entry;
    const [staged, target] = [childPath(stage.dir, path), childPath(dir, path)];
    if (whole.has(parentOf(path))) {
      if (type === 'directory') whole.add(path);
    } else if (type !== 'directory') {
      await edits.put(staged, target, present.get(path)?.stat);
    } else if (await edits.addFolder(staged, target, folderModeOf(entry))) {
      whole.add(path);
    }
  }

  for (const entry of ownsFolders ? entries : []) {
    const found = entry.type === 'directory' ? present.get(entry.path) : undefined;
    if (found && found.stat.mode !== folderModeOf(entry)) {
      await edits.chmod(found.file, found.stat.mode, folderModeOf(entry));
    }
  }
}

/** The owner keeps every right, or no later run could change or clean the folder. */
function folderModeOf(entry: CopyEntry): number {
  return entry.mode | 0o700;
}

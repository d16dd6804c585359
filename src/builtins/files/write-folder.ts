// Writes entries to a folder in two steps. What differs is first written aside; only when all of that has succeeded
// is anything removed or replaced, and if that fails it is undone.
import { timeSlicer } from '../../adapters/time-slice.js';
import { promisedContent, promisedWhole } from '../../archives/entry.js';
import { HashedStream } from '../../bytes/hashed-stream.js';
import { lendable, untilAborted } from '../../bytes/lent-chunks.js';
import { SMALL } from '../../bytes/whole.js';
import type { CopyEntry } from '../../copy/copy-entry.js';
import { parentOf } from '../../copy/entry-paths.js';
import { temporarySibling } from '../../files/atomic-write.js';
import { LinkKinds } from '../../files/link-kinds.js';
import { childPath } from '../../files/paths.js';
import type { WalkedEntry } from '../../files/walk.js';
import type { WrittenFile } from '../../incremental/fingerprints/own-writes.js';
import { workspaceOf } from '../../incremental/turn.js';
import type { TaskContext } from '../../tasks/task-context.js';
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

export async function writeFolder(context: TaskContext, change: FolderChange): Promise<void> {
  const present: Present = new Map(change.present.map((found) => [found.path, found]));
  // Within the destination, so as to be on its device.
  const scratchDir = temporarySibling(childPath(change.dir, 'any'));
  const edits = new FolderEdits(context.fs, scratchDir);
  try {
    const stage = { dir: childPath(scratchDir, 'staged'), entries: await entriesToWrite(context, change, present) };
    await workspaceOf(context).index.ownWrites.write(
      () => writeAside(context, stage, change),
      () => {
        context.signal.throwIfAborted();
        return commit(edits, change, present, stage);
      },
    );
  } catch (error) {
    await edits.undo(error);
    await edits.discardScratch();
    throw error;
  }
  await edits.discardScratch();
}

/** Whether a path has an entry's content, whatever its mode. */
export async function holdsEntry(
  context: TaskContext,
  { file, stat }: WalkedEntry,
  entry: CopyEntry,
): Promise<boolean> {
  const { fs, signal } = context;
  if (stat.type !== entry.type) return false;
  if (entry.type === 'directory') return true;
  if (entry.type === 'symlink') return (await fs.readlink(file)) === entry.linkTarget;
  if (stat.size !== entry.size) return false;

  const wanted = await HashedStream.stoppable(entry.read(), entry.size, signal).findDigest();
  const present = await workspaceOf(context).index.track(file, stat, fs).findDigest();
  return wanted !== undefined && wanted === present;
}

async function entriesToWrite(context: TaskContext, { entries }: FolderChange, present: Present): Promise<CopyEntry[]> {
  const differing: CopyEntry[] = [];
  const pause = timeSlicer();
  for (const entry of entries) {
    context.signal.throwIfAborted();
    const found = present.get(entry.path);
    if (!found || !(await isInPlace(context, entry, found))) differing.push(entry);
    await pause();
  }
  return differing;
}

async function isInPlace(context: TaskContext, entry: CopyEntry, found: WalkedEntry): Promise<boolean> {
  const hasMode = entry.type !== 'file' || found.stat.mode === entry.mode || context.environment.platform === 'win32';
  return hasMode && holdsEntry(context, found, entry);
}

/** Gives the regular files, with the paths that they will have in `destination`. */
async function writeAside({ fs, signal }: TaskContext, stage: Stage, change: FolderChange): Promise<WrittenFile[]> {
  const written: WrittenFile[] = [];
  const links = new LinkKinds(fs, change.dir, change.entries);
  for (const entry of stage.entries) {
    signal.throwIfAborted();
    const { path, type, size, mode } = entry;
    const staged = childPath(stage.dir, path);
    if (type === 'symlink') {
      await fs.symlink(entry.linkTarget!, staged, await links.kindOf(path));
    } else if (type === 'directory') {
      await fs.mkdir(staged);
      await fs.chmod(staged, folderModeOf(entry));
    } else {
      const content = HashedStream.of(entry.read(), size);
      const data = size <= SMALL ? await promisedWhole(entry, content) : streamOf(entry, content, signal);
      await fs.writeFile(staged, data, { mode });
      if (content.digest !== undefined) {
        written.push({ file: childPath(change.dir, path), size, digest: content.digest });
      }
    }
  }
  return written;
}

function streamOf(entry: CopyEntry, content: HashedStream, signal: AbortSignal): AsyncIterable<Uint8Array> {
  const promised = lendable((mayLend) => promisedContent(entry, mayLend, content));
  return untilAborted(promised, signal);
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

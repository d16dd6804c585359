// Where each entry lies in the zip that a task last wrote, so that its next run can take over the unchanged ones.
// It is saved as a line with the format's version and a checksum, then JSON.
import type { EarlierZip, PackedEntry, ZipLayout } from '../../archives/zip-update.js';
import { digestOf } from '../../bytes/digest.js';
import { writeAtomically } from '../../files/atomic-write.js';
import { childPath } from '../../files/paths.js';
import { workspaceOf } from '../../incremental/turn.js';
import type { TaskContext } from '../../tasks/task-context.js';

const FORMAT = 'slipway-zip-layout 1';

type SavedEntry = [
  path: string,
  digest: string,
  offset: number,
  deflated: boolean,
  crc32: number,
  uncompressedSize: number,
  compressedSize: number,
];

interface Saved {
  /** The SHA-256 of the zip. */
  readonly digest: string;
  readonly encoder: string;
  readonly entries: readonly SavedEntry[];
}

/** Gives nothing if the layout is missing, damaged or of another version, or is known to be another file's. */
export async function findEarlierZip(context: TaskContext, archiveFile: string): Promise<EarlierZip | undefined> {
  const { fs, index } = workspaceOf(context);
  try {
    const stat = await fs.stat(archiveFile);
    const saved = stat?.type === 'file' ? decode(await fs.readText(layoutFileOf(context))) : undefined;
    if (!saved || (index.knownDigestOf(archiveFile, stat!) ?? saved.digest) !== saved.digest) return undefined;

    const layout = { encoder: saved.encoder, entries: saved.entries.map(decodeEntry) };
    return { layout, digest: saved.digest, read: () => fs.readStream(archiveFile) };
  } catch {
    return undefined;
  }
}

/** Without a layout the next run only takes longer, so a failure to save it is none of the task's. */
export async function saveLayout(context: TaskContext, { encoder, entries }: ZipLayout, digest: string): Promise<void> {
  const json = JSON.stringify({ digest, encoder, entries: entries.map(encodeEntry) } satisfies Saved);
  const text = `${FORMAT} ${digestOf(json)}\n${json}`;
  await writeAtomically(workspaceOf(context).fs, layoutFileOf(context), text).catch(() => undefined);
}

function layoutFileOf(context: TaskContext): string {
  return childPath(workspaceOf(context).stateDir, `zips/${digestOf(context.task.path).slice(0, 32)}`);
}

function decode(text: string): Saved | undefined {
  const lineEnd = text.indexOf('\n');
  const json = text.slice(lineEnd + 1);
  return text.slice(0, lineEnd) === `${FORMAT} ${digestOf(json)}` ? (JSON.parse(json) as Saved) : undefined;
}

function encodeEntry(entry: PackedEntry): SavedEntry {
  const { path, digest, offset, deflated, crc32, uncompressedSize, compressedSize } = entry;
  return [path, digest, offset, deflated, crc32, uncompressedSize, compressedSize];
}

function decodeEntry(saved: SavedEntry): PackedEntry {
  const [path, digest, offset, deflated, crc32, uncompressedSize, compressedSize] = saved;
  return { path, digest, offset, deflated, crc32, uncompressedSize, compressedSize };
}

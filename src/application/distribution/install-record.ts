// What installDist last put in a folder. It is kept with the project's saved state, so that an installation holds
// exactly what the archives do.
import { join } from 'node:path';
import type { FileSystem } from '../../adapters/file-system.js';
import { writeAtomically } from '../../files/atomic-write.js';
import { digestOf } from '../../bytes/digest.js';
import { displayPath } from '../../files/paths.js';
import type { TaskContext } from '../../tasks/task-context.js';

const RECORD_VERSION = 1;

export interface InstallRecord {
  /** The files of the last install that finished. */
  readonly files: readonly string[];
  /** The files of those that began since. If there are any, the folder may hold files of both lists. */
  readonly pending: readonly string[];
}

interface StoredRecord {
  readonly version: unknown;
  readonly files: unknown[];
  readonly pending?: unknown[];
}

/** The record of a folder; an empty one if it is missing, damaged or of another version. */
export async function readRecord(context: TaskContext, folder: string): Promise<InstallRecord> {
  try {
    const text = await context.fs.readText(recordPath(context, folder));
    const { version, files, pending = [] } = JSON.parse(text) as StoredRecord;
    if (version === RECORD_VERSION) return { files: files.filter(isPath), pending: pending.filter(isPath) };
  } catch {
    // The folder's content then decides.
  }
  return { files: [], pending: [] };
}

/** Without a record the next run only has to look more closely, so failing to write one does not fail the install. */
export async function writeRecord(context: TaskContext, folder: string, record: InstallRecord): Promise<void> {
  const text = JSON.stringify({ version: RECORD_VERSION, ...record });
  try {
    await writeAtomically(context.fs, recordPath(context, folder), text);
  } catch {
    context.logger.warn('Could not record what was installed.');
  }
}

function isPath(value: unknown): value is string {
  return typeof value === 'string' && value !== '' && !value.includes('\0');
}

/** Whether an install of the build in `root` has filled a folder. */
export async function hasRecord(fs: FileSystem, root: string, folder: string): Promise<boolean> {
  return (await fs.stat(recordPathIn(root, folder))) !== undefined;
}

function recordPath({ task, dir }: TaskContext, folder: string): string {
  return recordPathIn(task.project?.root.dir ?? dir, folder);
}

function recordPathIn(root: string, folder: string): string {
  return join(root, '.slipway', 'installs', `${digestOf(displayPath(root, folder)).slice(0, 32)}.json`);
}

import { join } from 'node:path';
import { isTemporary, writeAtomically } from '../adapters/atomic-write.js';
import { digestOf } from '../adapters/digest.js';
import { refusal } from '../builtins/removal-guards.js';
import { Sync } from '../builtins/sync.js';
import { sameBytes, type CopyEntry } from '../files/copy-entry.js';
import { childPath, displayPath, isWithin } from '../files/paths.js';
import { walk } from '../files/walk.js';
import type { TaskContext } from '../tasks/task-context.js';

const RECORD_VERSION = 1;

/**
 * A `Sync` that takes over only an empty folder or one that it filled. It knows its own by a record of their files, which is kept
 * with the project's saved state so that an installation holds exactly what the archives do.
 */
export class InstallDist extends Sync {
  protected override async checkDestination(context: TaskContext, dir: string, entries: readonly CopyEntry[]): Promise<void> {
    const { fs, signal } = context;
    if (!(await fs.stat(dir))) return;
    for (const path of await readRecord(context, dir)) if (await fs.lstat(childPath(dir, path))) return;

    const found = await walk(fs, dir, { followSymlinks: false, signal, skip: isTemporary });
    const present = found.filter(({ stat }) => stat.type !== 'directory');
    const wanted = new Map(entries.map((entry) => [entry.path, entry]));
    const foreign: string[] = [];
    for (const { path, file, stat } of present) {
      const entry = wanted.get(path);
      if (!(entry?.type === stat.type && (stat.type !== 'file' || (entry.size === stat.size && (await sameBytes(entry.read(), fs.readStream(file))))))) foreign.push(path);
    }
    // Saved state may be thrown away. In the build folder, which clean would delete, one familiar file is then proof enough.
    const isDisposable = this.project !== undefined && isWithin(this.project.buildDir, dir);
    if (foreign.length === 0 || (isDisposable && foreign.length < present.length)) return;
    throw refusal(context, 'install into', dir, `it is not empty, and no earlier install made it ('${foreign[0]}' would be lost). Empty it, or choose another folder with into()`);
  }

  protected override async action(context: TaskContext): Promise<void> {
    const { entries } = await this.resolved.forAction(context);
    const [dir] = this.targets(context);
    const files = entries.filter(({ type }) => type !== 'directory').map(({ path }) => path);
    // Should the process die half-way, the folder holds files of both installs.
    await writeRecord(context, dir, [...new Set([...files, ...(await readRecord(context, dir))])]);
    await super.action(context);
    await writeRecord(context, dir, files);
  }
}

function recordPath({ task, dir }: TaskContext, folder: string): string {
  const root = task.project?.root.dir ?? dir;
  return join(root, '.slipway', 'installs', `${digestOf(displayPath(root, folder)).slice(0, 32)}.json`);
}

/** The files that were installed in a folder; none if the record is missing, damaged or of another version. */
async function readRecord(context: TaskContext, folder: string): Promise<string[]> {
  try {
    const { version, files } = JSON.parse(await context.fs.readText(recordPath(context, folder))) as { version: unknown; files: unknown[] };
    return version === RECORD_VERSION ? files.filter((path): path is string => typeof path === 'string' && /^[^\0]+$/.test(path)) : [];
  } catch {
    return [];
  }
}

/** Without a record the next run only has to look more closely, so failing to write one does not fail the install. */
async function writeRecord(context: TaskContext, folder: string, files: readonly string[]): Promise<void> {
  await writeAtomically(context.fs, recordPath(context, folder), JSON.stringify({ version: RECORD_VERSION, files })).catch(() => context.logger.warn('Could not record what was installed.'));
}

import { refusal } from '../../incremental/ownership/removal-guards.js';
import { Sync } from '../../builtins/files/sync.js';
import { sameBytes, type CopyEntry } from '../../copy/copy-entry.js';
import { show } from '../../errors/describe.js';
import { isTemporary } from '../../files/atomic-write.js';
import { childPath, isWithin } from '../../files/paths.js';
import { walk } from '../../files/walk.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { readRecord, writeRecord, type InstallRecord } from './install-record.js';

/** A `Sync` that takes over only an empty folder or one that it filled. It knows its own by a record of their files. */
export class InstallDist extends Sync {
  protected override async checkDestination(
    context: TaskContext,
    dir: string,
    entries: readonly CopyEntry[],
  ): Promise<void> {
    if (!(await context.fs.stat(dir))) return;

    // In the build folder, which clean would delete, one familiar file is proof enough.
    // Elsewhere it may be another program's README.
    const isDisposable = this.project !== undefined && isWithin(this.project.buildDir, dir);
    const record = await readRecord(context, dir);
    if (await holdsAtLeast(context, dir, recordedPaths(record), isDisposable ? 1 : majorityOf(record))) return;

    const { own, foreign } = await sortByContent(context, dir, entries, record);
    if (foreign.length === 0 || (isDisposable && own.length > 0)) return;

    const reason =
      `it is not empty, and no earlier install made it (${show(foreign[0])} is not the distribution's). ` +
      'Empty it, or choose another folder with into()';
    throw refusal(context, 'install into', dir, reason);
  }

  protected override async action(context: TaskContext): Promise<void> {
    const { entries } = await this.resolved.forAction(context);
    const [dir] = this.targets(context);
    const files = entries.filter(({ type }) => type !== 'directory').map(({ path }) => path);

    const before = await readRecord(context, dir);
    await writeRecord(context, dir, { files: before.files, pending: [...new Set([...files, ...before.pending])] });
    await super.action(context);
    await writeRecord(context, dir, { files, pending: [] });
  }
}

function recordedPaths({ files, pending }: InstallRecord): Set<string> {
  return new Set([...files, ...pending]);
}

function majorityOf({ files, pending }: InstallRecord): number {
  const count = files.length > 0 ? files.length : pending.length;
  return Math.floor(count / 2) + 1;
}

async function holdsAtLeast({ fs }: TaskContext, dir: string, paths: Set<string>, count: number): Promise<boolean> {
  let found = 0;
  for (const path of paths) {
    if (await fs.lstat(childPath(dir, path))) found += 1;
    if (found === count) return true;
  }
  return false;
}

/** Parts the files in a folder into those that are the distribution's and those that are not. */
async function sortByContent(
  { fs, signal }: TaskContext,
  dir: string,
  entries: readonly CopyEntry[],
  record: InstallRecord,
): Promise<{ own: string[]; foreign: string[] }> {
  const wanted = new Map(entries.map((entry) => [entry.path, entry]));
  // An install that was cut short may have left only a few of its files.
  const leftovers = record.pending.length > 0 ? recordedPaths(record) : new Set<string>();
  const found = await walk(fs, dir, { followSymlinks: false, signal, skip: ({ name }) => isTemporary(name) });

  const isOwn = async ({ path, file, stat }: (typeof found)[number]): Promise<boolean> => {
    if (leftovers.has(path)) return true;
    const entry = wanted.get(path);
    if (entry?.type !== stat.type) return false;
    if (stat.type !== 'file') return true;
    return entry.size === stat.size && sameBytes(entry.read(), fs.readStream(file));
  };

  const own: string[] = [];
  const foreign: string[] = [];
  for (const present of found.filter(({ stat }) => stat.type !== 'directory')) {
    if (await isOwn(present)) own.push(present.path);
    else foreign.push(present.path);
  }
  return { own, foreign };
}

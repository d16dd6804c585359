import { isTemporary } from '../../files/atomic-write.js';
import { refusal } from '../../builtins/files/removal-guards.js';
import { Sync } from '../../builtins/files/sync.js';
import { show } from '../../errors/describe.js';
import { sameBytes, type CopyEntry } from '../../copy/copy-entry.js';
import { childPath, isWithin } from '../../files/paths.js';
import { walk } from '../../files/walk.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { readRecord, writeRecord } from './install-record.js';

/** A `Sync` that takes over only an empty folder or one that it filled. It knows its own by a record of their files. */
export class InstallDist extends Sync {
  protected override async checkDestination(
    context: TaskContext,
    dir: string,
    entries: readonly CopyEntry[],
  ): Promise<void> {
    const { fs, signal } = context;
    if (!(await fs.stat(dir))) return;
    // In the build folder, which clean would delete, one familiar file is proof enough. Elsewhere it may be another program's README.
    const isDisposable = this.project !== undefined && isWithin(this.project.buildDir, dir);
    const { files, pending } = await readRecord(context, dir);
    const recorded = new Set([...files, ...pending]);
    let needed = isDisposable ? 1 : Math.floor((files.length || pending.length) / 2) + 1;
    for (const path of recorded) if ((await fs.lstat(childPath(dir, path))) && --needed === 0) return;

    const found = await walk(fs, dir, { followSymlinks: false, signal, skip: isTemporary });
    const present = found.filter(({ stat }) => stat.type !== 'directory');
    const wanted = new Map(entries.map((entry) => [entry.path, entry]));
    const foreign: string[] = [];
    for (const { path, file, stat } of present) {
      // An install that was cut short may have left only a few of its files.
      if (pending.length > 0 && recorded.has(path)) continue;
      const entry = wanted.get(path);
      if (!(
        entry?.type === stat.type &&
        (stat.type !== 'file' || (entry.size === stat.size && (await sameBytes(entry.read(), fs.readStream(file)))))
      )) {
        foreign.push(path);
      }
    }
    if (foreign.length === 0 || (isDisposable && foreign.length < present.length)) return;
    throw refusal(
      context,
      'install into',
      dir,
      `it is not empty, and no earlier install made it (${show(foreign[0])} is not the distribution's). Empty it, or choose another folder with into()`,
    );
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

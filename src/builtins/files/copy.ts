import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import type { CopyEntry } from '../../copy/copy-entry.js';
import { parentOf } from '../../copy/entry-paths.js';
import type { ResolvedCopy } from '../../copy/resolve.js';
import { childPath } from '../../files/paths.js';
import { realLocation, type WalkedEntry } from '../../files/walk.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { FolderTask } from './folder-task.js';
import { ownCopiesAmong } from './own-copies.js';
import { refusal } from '../../incremental/ownership/removal-guards.js';
import { writeFolder } from './write-folder.js';

const RULES: SettingRules<Copy> = {
  guesses: { clean: 'a Sync task', delete: 'a Sync task', preserve: 'a Sync task' },
};

/**
 * Copies files into a folder, and leaves whatever else is there.
 *
 * @example
 * ```ts
 * project.tasks.register('config', Copy, (copy) => copy.from('conf').into('build/conf').expand({ port: 8080 }));
 * ```
 */
export class Copy extends FolderTask {
  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    this.declareDestination({
      isShared: true,
      list: async (context, dir) => presentAmong(context, dir, (await this.resolved.forInputs(context)).entries),
    });
    guardSettings(this, Copy, RULES, arguments.length);
  }

  /** Writes the files that differ. */
  protected override async action(context: TaskContext): Promise<void> {
    const { entries } = await this.resolved.forAction(context);
    const [dir] = this.targets(context);
    const present = await presentAmong(context, dir, entries);
    refuseOtherTypes(context, present, entries);
    await writeFolder(context, { dir, entries, present, stale: [], ownsFolders: false });
  }

  /** @internal */
  protected override async resolveSpec(context: TaskContext): Promise<ResolvedCopy> {
    const [destination] = this.targets(context);
    const dir = await realLocation(context.fs, destination);
    const resolved = await super.resolveSpec(context, (all) => ownCopiesAmong(context, { destination, dir }, all));
    if ((await context.fs.stat(dir))?.type === 'file') {
      const reason = 'it is a file. into() takes a folder, and rename() sets the name of a copy';
      throw refusal(context, 'copy into', dir, reason);
    }
    return resolved;
  }
}

/** What is at the entries' paths now. */
async function presentAmong({ fs }: TaskContext, dir: string, entries: readonly CopyEntry[]): Promise<WalkedEntry[]> {
  const present: WalkedEntry[] = [];
  const missing = new Set<string>();
  for (const { path } of entries) {
    const file = childPath(dir, path);
    const stat = missing.has(parentOf(path)) ? undefined : await fs.lstat(file);
    if (stat) present.push({ path, file, stat });
    else missing.add(path);
  }
  return present;
}

/** Neither a file nor a folder may take the other's place. */
function refuseOtherTypes(context: TaskContext, present: readonly WalkedEntry[], entries: readonly CopyEntry[]): void {
  const types = new Map(entries.map(({ path, type }) => [path, type]));
  for (const { path, file, stat } of present) {
    const type = types.get(path)!;
    if ((type === 'directory') === (stat.type === 'directory')) continue;
    throw refusal(context, 'replace', file, `it is a ${stat.type}, and a ${type} goes there. Remove it, or use Sync`);
  }
}

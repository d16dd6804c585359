import type { FileStat } from '../adapters/file-system.js';
import type { CopyEntry } from '../files/copy-entry.js';
import { childPath } from '../files/paths.js';
import type { TaskContext } from '../tasks/task-context.js';
import { FolderTask } from './folder-task.js';
import { refusal } from './removal-guards.js';
import { writeFolder } from './write-folder.js';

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
    this.outputs.partOfDir(() => this.destinationDir, async (context) => leavesOf((await this.resolved.forInputs(context)).entries));
  }

  /** Writes the files that differ. */
  protected override async action(context: TaskContext): Promise<void> {
    const { entries } = await this.resolved.forAction(context);
    const [dir] = this.targets(context);
    const present = new Map<string, FileStat>();
    for (const entry of entries) {
      const target = childPath(dir, entry.path);
      const stat = await context.fs.lstat(target);
      if (!stat) continue;
      const obstacle = await obstacleTo(entry, target, stat, context);
      if (obstacle) throw refusal(context, 'replace', target, obstacle);
      present.set(entry.path, stat);
    }
    await writeFolder(context, { dir, entries, present, stale: [], ownsFolders: false });
  }
}

/** The paths of all but the folders that have content, which may hold the files of others too. */
function leavesOf(entries: readonly CopyEntry[]): string[] {
  return entries.filter(({ path }, index) => !entries[index + 1]?.path.startsWith(`${path}/`)).map(({ path }) => path);
}

async function obstacleTo({ type, source, content }: CopyEntry, target: string, stat: FileStat, { fs }: TaskContext): Promise<string | undefined> {
  if ((type === 'directory') !== (stat.type === 'directory')) return `it is a ${stat.type}, and a ${type} goes there. Remove it, or use Sync`;
  const overwritesSource = content && source !== undefined && stat.type === 'file' && (await fs.realpath(source)) === (await fs.realpath(target));
  return overwritesSource ? 'it is the source of its own filtered copy. Copy it to another folder or name' : undefined;
}

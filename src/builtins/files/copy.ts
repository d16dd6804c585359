import type { FileStat } from '../../adapters/file-system.js';
import type { CopyEntry } from '../../copy/copy-entry.js';
import type { ResolvedCopy } from '../../copy/resolve.js';
import { childPath } from '../../files/paths.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { FolderTask } from './folder-task.js';
import { realLocation, refusal } from './removal-guards.js';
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
    this.outputs.partOfDir(
      () => this.destinationDir,
      async (context) => (await this.resolved.forInputs(context)).entries.map(({ path }) => path),
    );
  }

  /** Writes the files that differ. */
  protected override async action(context: TaskContext): Promise<void> {
    const { entries } = await this.resolved.forAction(context);
    const [dir] = this.targets(context);
    const present = new Map<string, FileStat>();
    for (const { path, type } of entries) {
      const target = childPath(dir, path);
      const stat = await context.fs.lstat(target);
      if (!stat) continue;
      if ((type === 'directory') !== (stat.type === 'directory')) {
        throw refusal(
          context,
          'replace',
          target,
          `it is a ${stat.type}, and a ${type} goes there. Remove it, or use Sync`,
        );
      }
      present.set(path, stat);
    }
    await writeFolder(context, { dir, entries, present, stale: [], ownsFolders: false });
  }

  /** A file that would be copied onto itself is left out, so that it never counts as an output. @internal */
  protected override async resolveSpec(context: TaskContext): Promise<ResolvedCopy> {
    const { fs } = context;
    const resolved = await super.resolveSpec(context);
    const dir = await realLocation(fs, this.targets(context)[0]);
    if ((await fs.stat(dir))?.type === 'file') {
      throw refusal(
        context,
        'copy into',
        dir,
        'it is a file. into() takes a folder, and rename() sets the name of a copy',
      );
    }
    const entries: CopyEntry[] = [];
    for (const entry of resolved.entries) {
      const target = childPath(dir, entry.path);
      const source =
        entry.type === 'file' && entry.source !== undefined ? await realLocation(fs, entry.source) : entry.source;
      if (source !== target) {
        entries.push(entry);
      } else if (entry.content) {
        throw refusal(context, 'replace', target, 'it is its own source. Copy it to another folder or name');
      }
    }
    return { ...resolved, entries };
  }
}

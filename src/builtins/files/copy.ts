import type { FileStat } from '../../adapters/file-system.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import type { CopyEntry } from '../../copy/copy-entry.js';
import type { ResolvedCopy } from '../../copy/resolve.js';
import { childPath } from '../../files/paths.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { FolderTask } from './folder-task.js';
import { realLocation, refusal } from './removal-guards.js';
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
    this.outputs.partOfDir(
      () => this.destinationDir,
      async (context) => (await this.resolved.forInputs(context)).entries.map(({ path }) => path),
    );
    guardSettings(this, Copy, RULES, arguments.length);
  }

  /** Writes the files that differ. */
  protected override async action(context: TaskContext): Promise<void> {
    const { entries } = await this.resolved.forAction(context);
    const [dir] = this.targets(context);
    const present = await presentEntries(context, dir, entries);
    await writeFolder(context, { dir, entries, present, stale: [], ownsFolders: false });
  }

  /** A file that would be copied onto itself is left out, so that it never counts as an output. @internal */
  protected override async resolveSpec(context: TaskContext): Promise<ResolvedCopy> {
    const resolved = await super.resolveSpec(context);
    const [destination] = this.targets(context);
    const dir = await realLocation(context.fs, destination);
    if ((await context.fs.stat(dir))?.type === 'file') {
      const reason = 'it is a file. into() takes a folder, and rename() sets the name of a copy';
      throw refusal(context, 'copy into', dir, reason);
    }
    return { ...resolved, entries: await withoutSelfCopies(context, dir, resolved.entries) };
  }
}

/** What is at the entries' paths now. Neither a file nor a folder may take the other's place. */
async function presentEntries(
  context: TaskContext,
  dir: string,
  entries: readonly CopyEntry[],
): Promise<Map<string, FileStat>> {
  const present = new Map<string, FileStat>();
  for (const { path, type } of entries) {
    const target = childPath(dir, path);
    const stat = await context.fs.lstat(target);
    if (!stat) continue;
    if ((type === 'directory') !== (stat.type === 'directory')) {
      const reason = `it is a ${stat.type}, and a ${type} goes there. Remove it, or use Sync`;
      throw refusal(context, 'replace', target, reason);
    }
    present.set(path, stat);
  }
  return present;
}

async function withoutSelfCopies(
  context: TaskContext,
  realDir: string,
  entries: readonly CopyEntry[],
): Promise<CopyEntry[]> {
  const kept: CopyEntry[] = [];
  for (const entry of entries) {
    const { type, path, source, content } = entry;
    const target = childPath(realDir, path);
    const realSource = type === 'file' && source !== undefined ? await realLocation(context.fs, source) : source;
    if (realSource !== target) {
      kept.push(entry);
    } else if (content) {
      throw refusal(context, 'replace', target, 'it is its own source. Copy it to another folder or name');
    }
  }
  return kept;
}

import type { FileStat } from '../../adapters/file-system.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import type { CopyEntry } from '../../copy/copy-entry.js';
import { nameOf, parentOf } from '../../copy/entry-paths.js';
import type { ResolvedCopy } from '../../copy/resolve.js';
import { checkPatterns, compilePatterns, type FilePattern } from '../../files/patterns.js';
import { walk, type WalkedEntry } from '../../files/walk.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { stateOf } from '../../tasks/task-state.js';
import { FolderTask } from './folder-task.js';
import { refusal, whyLinked, whyPrecious } from './removal-guards.js';
import { writeFolder } from './write-folder.js';

const RULES: SettingRules<Sync> = {
  refused: { preserve: 'preserve(…)' },
  guesses: { keep: 'preserve(…)' },
};

/**
 * Makes a folder hold exactly the given files: it writes those that differ, and removes all others.
 * It never reaches through a symlink, and refuses a root, the home folder, the project folder and whatever holds its
 * sources.
 *
 * @example
 * ```ts
 * project.tasks.register('stage', Sync, (sync) => sync.from('site').into('build/stage').preserve('logs/'));
 * ```
 */
export class Sync extends FolderTask {
  readonly #preserved: FilePattern[] = [];

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    this.outputs.dir(() => this.destinationDir);
    guardSettings(this, Sync, RULES, arguments.length);
  }

  /** Keeps the paths in the destination that match, and all below them, unless an entry replaces them. */
  preserve(...patterns: FilePattern[]): this {
    const added = checkPatterns('preserve', patterns.flat());
    this.#preserved.push(...added);

    // Without sources the earlier outputs would all be removed, and only the action knows which to keep.
    this.inputs.hasSourceWhen((context) => this.resolved.forInputs(context).then(() => true));
    this.inputs.property('preserved', () => this.#preserved.filter((pattern) => typeof pattern === 'string'));
    if (added.some((pattern) => typeof pattern === 'function')) {
      this.outputs.upToDateWhen(() => false, 'A function decides which files to preserve.');
    }
    this.outputs.doNotCacheIf(() => true, 'The destination holds preserved files.');
    return this;
  }

  /**
   * A subclass's own check, which throws if the task may not take over `dir`. It runs before anything is written, so
   * `dir` need not exist.
   */
  protected checkDestination?(context: TaskContext, dir: string, entries: readonly CopyEntry[]): void | Promise<void>;

  /** @internal */
  protected override async resolveSpec(context: TaskContext): Promise<ResolvedCopy> {
    const [dir] = this.targets(context);
    const resolved = await super.resolveSpec(context);
    const inputs = stateOf(this).inputs?.files.flatMap(({ files }) => files.plannedPaths(context.dir)) ?? [];

    const precious = await whyPrecious(context, dir, [...resolved.roots, ...inputs]);
    const reason = precious ?? (await whyLinked(context, dir, { enter: true }));
    if (reason) throw refusal(context, 'sync into', dir, reason);
    if ((await context.fs.stat(dir))?.type === 'file') throw refusal(context, 'sync into', dir, 'it is a file');

    await this.checkDestination?.(context, dir, resolved.entries);
    return resolved;
  }

  /** Writes the files that differ, and removes the rest. */
  protected override async action(context: TaskContext): Promise<void> {
    const { entries } = await this.resolved.forAction(context);
    const [dir] = this.targets(context);
    const found = await walk(context.fs, dir, { followSymlinks: false, signal: context.signal });
    if (found.length > 0) await refuseSourcesWithin(context, dir, entries);

    const preserved = await preservedAmong(found, this.#preserved);
    const { present, stale } = sortOut(context, found, entries, preserved);
    await writeFolder(context, { dir, entries, present, stale, ownsFolders: true });
  }
}

/** The sources lie outside the destination, but a symlink below one of them may lead into it. */
async function refuseSourcesWithin(context: TaskContext, dir: string, entries: readonly CopyEntry[]): Promise<void> {
  const sources = entries.flatMap(({ type, source }) => (type === 'file' && source ? source : []));
  const reason = await whyPrecious(context, dir, sources);
  if (reason) throw refusal(context, 'sync into', dir, reason);
}

/** The paths that match, with all below them and the folders above them. */
async function preservedAmong(found: readonly WalkedEntry[], patterns: readonly FilePattern[]): Promise<Set<string>> {
  const kept = new Set<string>();
  const matcher = await compilePatterns([{ includes: patterns, excludes: [] }]);
  if (!matcher) return kept;

  for (const { path, stat } of found) {
    const details = { path, name: nameOf(path), isDirectory: stat.type === 'directory' };
    if (kept.has(parentOf(path)) || matcher.includes(details)) kept.add(path);
  }
  // A set's loop also visits what is added during it, and so this climbs to the top.
  for (const path of kept) {
    if (path.includes('/')) kept.add(parentOf(path));
  }
  return kept;
}

/** Parts what the destination holds into what an entry can take over, and what must go. */
function sortOut(
  context: TaskContext,
  found: readonly WalkedEntry[],
  entries: readonly CopyEntry[],
  preserved: ReadonlySet<string>,
): { present: Map<string, FileStat>; stale: string[] } {
  const wanted = new Map(entries.map((entry) => [entry.path, entry]));
  const present = new Map<string, FileStat>();
  const stale = new Set<string>();
  for (const { path, file, stat } of found) {
    const entry = wanted.get(path);
    if (entry && (entry.type === 'directory') === (stat.type === 'directory')) {
      present.set(path, stat);
    } else if (!preserved.has(path)) {
      stale.add(path);
    } else if (entry) {
      throw refusal(context, 'replace', file, `it is preserved, and a ${entry.type} goes there`);
    }
  }
  const topmost = [...stale].filter((path) => !stale.has(parentOf(path)));
  return { present, stale: topmost };
}

import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import type { CopyEntry } from '../../copy/copy-entry.js';
import { parentOf } from '../../copy/entry-paths.js';
import type { ResolvedCopy } from '../../copy/resolve.js';
import { checkPatterns, type FilePattern } from '../../files/patterns.js';
import { isTemporary } from '../../files/atomic-write.js';
import { warnOnce } from '../../files/warn-once.js';
import type { WalkedEntry } from '../../files/walk.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { stateOf } from '../../tasks/task-state.js';
import { FolderTask } from './folder-task.js';
import { refusal, whyLinked, whyPrecious } from '../../incremental/ownership/removal-guards.js';
import { surveyDestination } from './sync-destination.js';
import { refuseSelectedFiles, refuseSourcesWithin, warnOfErasing } from './sync-guards.js';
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
    this.declareDestination({ list: (context, dir) => this.#listOwnPart(context, dir) });
    guardSettings(this, Sync, RULES, arguments.length);
  }

  /** Keeps the paths in the destination that match, and all below them, unless an entry replaces them. */
  preserve(...patterns: FilePattern[]): this {
    this.#preserved.push(...checkPatterns('preserve', patterns.flat()));

    // Without sources the earlier outputs would all be removed, and only the action knows which to keep.
    this.inputs.hasSourceWhen((context) => this.resolved.forInputs(context).then(() => true));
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

    const precious = await whyPrecious(context, dir, [...resolved.roots, ...inputs], resolved.sources);
    const reason = precious ?? (await whyLinked(context, dir, { enter: true }));
    if (reason) throw refusal(context, 'sync into', dir, reason);
    if ((await context.fs.stat(dir))?.type === 'file') throw refusal(context, 'sync into', dir, 'it is a file');

    await this.checkDestination?.(context, dir, resolved.entries);
    return resolved;
  }

  /** Writes the files that differ, and removes the rest. */
  protected override async action(context: TaskContext): Promise<void> {
    const resolved = await this.resolved.forAction(context);
    const { entries } = resolved;
    const [dir] = this.targets(context);
    const { present, stale, review } = await surveyDestination(context, dir, entries, this.#preserved);
    warnOnce(context, review.warnings);

    if (present.length + stale.length > 0) await refuseSourcesWithin(context, dir, resolved);
    await refuseSelectedFiles(context, stale, resolved.shadows);
    await warnOfErasing(context, [...stale, ...present]);
    await writeFolder(context, { dir, entries, present, stale: topmostOf(stale), ownsFolders: true });
  }

  async #listOwnPart(context: TaskContext, dir: string): Promise<WalkedEntry[]> {
    const { entries } = await this.resolved.forInputs(context);
    const { found } = await surveyDestination(context, dir, entries, this.#preserved);
    return found.filter(({ path }) => !path.split('/').some(isTemporary));
  }
}

function topmostOf(found: readonly WalkedEntry[]): string[] {
  const paths = new Set(found.map(({ path }) => path));
  return [...paths].filter((path) => !paths.has(parentOf(path)));
}

import { basename } from 'node:path';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { FileCollection, type FileRoot, type FileSource } from '../../files/file-collection.js';
import { refuseGlob } from '../../files/glob-paths.js';
import { alternativesOf } from '../../files/glob.js';
import { isNegation } from '../../files/pattern-list.js';
import { PatternReview } from '../../files/pattern-review.js';
import { compilePatterns, selectsPath, type PatternSet } from '../../files/patterns.js';
import { walk } from '../../files/walk.js';
import { warnOnce } from '../../files/warn-once.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { stateOf } from '../../tasks/task-state.js';
import { Task } from '../../tasks/task.js';
import { ownPartOf, type OwnPart } from './own-part.js';
import { refusal, whyLinked, whyPrecious } from '../../incremental/ownership/removal-guards.js';

/** What the searches of one Delete share. */
interface Search {
  readonly inputs: readonly string[];
  readonly review: PatternReview;
}

const RULES: SettingRules<Delete> = {
  refused: { delete: 'delete(…)' },
  guesses: {
    target: 'delete(…)',
    targets: 'delete(…)',
    targetFiles: 'delete(…)',
    files: 'delete(…)',
    paths: 'delete(…)',
    dir: 'delete(…)',
    from: 'delete(…)',
    include: 'delete(files.matching({ include }))',
    exclude: 'delete(files.matching({ exclude }))',
  },
};

/**
 * Deletes files and folders. It removes a symlink and never what that leads to, and refuses a root, the home folder,
 * the project folder and whatever holds its own inputs. With nothing to delete, its outcome is `'UP-TO-DATE'`.
 *
 * @example
 * ```ts
 * const logs = project.files('logs').matching({ include: ['*.log'] });
 * project.tasks.register('tidy', Delete, (task) => task.delete('tmp', logs));
 * ```
 */
export class Delete extends Task {
  readonly #targets = new FileCollection();

  /** Creates the task. It is exclusive, so that nothing writes while it deletes. */
  constructor(name: string) {
    super(name);
    this.exclusive = true;
    guardSettings(this, Delete, RULES, arguments.length);
  }

  /**
   * Adds what to delete. A tree stands for its files. A task stands for what it made, and does not become a dependency.
   */
  delete(...targets: FileSource[]): this {
    this.#targets.from(...targets);
    return this;
  }

  /** Checks every target, and only then deletes them. */
  protected override async action(context: TaskContext): Promise<void> {
    const declared = stateOf(this).inputs?.files.map(({ files }) => files) ?? [];
    const inputs = await new FileCollection(declared).paths(context);

    const review = new PatternReview();
    const paths: string[] = [];
    const ownParts: OwnPart[] = [];
    for (const root of await this.#targets.roots(context)) {
      refuseBareNegations(root, context);
      const isThere = (await context.fs.lstat(root.path))?.type;
      const ownPart = isThere && isThere !== 'symlink' ? await ownPartOf(root, context) : undefined;
      // A task's whole output is under the same guards as its path, although only a part of it goes.
      const all = ownPart?.isShared ? [] : await pathsToRemove(root, { inputs, review }, context);
      if (ownPart) ownParts.push(await checkedPart(ownPart, root, inputs, context));
      else for (const path of all) paths.push(path);
    }
    warnOnce(context, review.warnings);

    for (const path of paths) {
      context.signal.throwIfAborted();
      await context.fs.remove(path);
    }
    for (const part of ownParts) await part.remove();
    context.setDidWork(paths.length > 0 || ownParts.some((part) => part.paths.length > 0));
  }
}

/** Such a list selects all but some, where its author may have meant a name that starts with `!`. */
function refuseBareNegations({ path, patterns = [] }: FileRoot, context: TaskContext): void {
  if (!patterns.some(({ includes }) => includes.length > 0 && includes.every(isNegation))) return;
  const reason = "every include starts with '!'. To delete all the rest, put '**' first";
  throw refusal(context, 'delete from', path, reason);
}

/** What to remove for one target. It throws if any of that must stay. */
async function pathsToRemove(root: FileRoot, search: Search, context: TaskContext): Promise<string[]> {
  return refuseInputs(await selectedPaths(root, search, context), search.inputs, context);
}

async function checkedPart(
  part: OwnPart,
  root: FileRoot,
  inputs: readonly string[],
  context: TaskContext,
): Promise<OwnPart> {
  const reason = await whyLinked(context, root.path, { enter: false });
  if (reason) throw refusal(context, 'delete', root.path, reason);
  refuseInputs(part.paths, inputs, context);
  return part;
}

function refuseInputs<T extends readonly string[]>(paths: T, inputs: readonly string[], context: TaskContext): T {
  const input = paths.find((path) => inputs.includes(path));
  if (input !== undefined) throw refusal(context, 'delete', input, 'it is its own source');
  return paths;
}

async function selectedPaths(root: FileRoot, { inputs, review }: Search, context: TaskContext): Promise<string[]> {
  const { path, patterns } = root;
  const { fs } = context;
  const stat = await fs.lstat(path);
  if (!stat) {
    await refuseGlob(fs, root, 'target');
    return [];
  }

  if (patterns) {
    const target = await fs.stat(path).catch(() => undefined);
    if (target?.type === 'directory') return filesOfTree(path, patterns, review, context);
    if (!selectsPath(await compilePatterns(patterns, review), basename(path))) return [];
  }

  const precious = stat.type === 'directory' ? await whyPrecious(context, path, inputs) : undefined;
  const reason = precious ?? (await whyLinked(context, path, { enter: false }));
  if (reason) throw refusal(context, 'delete', path, reason);
  return [path];
}

async function filesOfTree(
  folder: string,
  patterns: readonly PatternSet[],
  review: PatternReview,
  context: TaskContext,
): Promise<string[]> {
  const picksFromProject = folder === context.dir && (await isNarrow(patterns));
  const precious = picksFromProject ? undefined : await whyPrecious(context, folder, []);
  const reason = precious ?? (await whyLinked(context, folder, { enter: true }));
  if (reason) throw refusal(context, 'delete', folder, reason);

  const matcher = await compilePatterns(patterns, review);
  const found = await walk(context.fs, folder, { followSymlinks: false, matcher, signal: context.signal });
  return found.filter(({ stat }) => stat.type !== 'directory').map(({ file }) => file);
}

/** Whether a tree picks some files, as `*.log` does, rather than all or all but some. */
async function isNarrow(patterns: readonly PatternSet[]): Promise<boolean> {
  for (const { includes } of patterns) {
    const globs = includes.filter((pattern) => typeof pattern === 'string' && !isNegation(pattern)) as string[];
    const alternatives = (await Promise.all(globs.map(alternativesOf))).flat();
    if (includes.length > 0 && alternatives.every((glob) => /[^*?./]/.test(glob))) return true;
  }
  return false;
}

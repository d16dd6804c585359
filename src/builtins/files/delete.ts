import { basename } from 'node:path';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { FileCollection, type FileRoot, type FileSource } from '../../files/file-collection.js';
import { looksLikeGlob, refuseGlob } from '../../files/glob-paths.js';
import { childPath } from '../../files/paths.js';
import { compilePatterns, selectsPath, type FilePattern, type PatternSet } from '../../files/patterns.js';
import { walk } from '../../files/walk.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { stateOf } from '../../tasks/task-state.js';
import { Task } from '../../tasks/task.js';
import { refusal, whyLinked, whyPrecious } from './removal-guards.js';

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
   * Adds what to delete. A tree stands for its files. A task stands for its outputs, and does not become a dependency.
   */
  delete(...targets: FileSource[]): this {
    this.#targets.from(...targets);
    return this;
  }

  /** Checks every target, and only then deletes them. */
  protected override async action(context: TaskContext): Promise<void> {
    const declared = stateOf(this).inputs?.files.map(({ files }) => files) ?? [];
    const inputs = await new FileCollection(declared).paths(context);

    const found: string[][] = [];
    for (const root of await this.#targets.roots(context)) {
      for (const part of await ownPartOf(root, context)) found.push(await pathsToRemove(part, inputs, context));
    }

    const paths = found.flat();
    for (const path of paths) {
      context.signal.throwIfAborted();
      await context.fs.remove(path);
    }
    context.setDidWork(paths.length > 0);
  }
}

/** A task that shares its output folder, as `Copy` does, stands only for its own files there. */
async function ownPartOf(root: FileRoot, context: TaskContext): Promise<FileRoot[]> {
  const { path: folder, patterns, producer: task } = root;
  if (!(task instanceof Task)) return [root];

  const dir = task.project?.dir ?? context.dir;
  const outputs = stateOf(task).outputs?.files ?? [];
  const shared = outputs.find(({ files, members }) => members && files.plannedPaths(dir)[0] === folder);
  const listMembers = shared?.members;
  if (!listMembers) return [root];

  const matcher = patterns && (await compilePatterns(patterns));
  const own: FileRoot[] = [];
  for (const member of await listMembers({ ...context, task, dir })) {
    if (!selectsPath(matcher, member)) continue;
    const path = childPath(folder, member);
    const stat = await context.fs.lstat(path);
    if (stat?.type !== 'directory') own.push({ path });
  }
  return own;
}

/** What to remove for one target. It throws if any of that must stay. */
async function pathsToRemove(root: FileRoot, inputs: readonly string[], context: TaskContext): Promise<string[]> {
  const paths = await selectedPaths(root, inputs, context);
  const input = paths.find((path) => inputs.includes(path));
  if (input !== undefined) throw refusal(context, 'delete', input, 'it is its own source');
  return paths;
}

async function selectedPaths(
  { path, patterns }: FileRoot,
  inputs: readonly string[],
  context: TaskContext,
): Promise<string[]> {
  const { fs } = context;
  const stat = await fs.lstat(path);
  if (!stat) {
    if (looksLikeGlob(path)) await refuseGlob(fs, path, 'target');
    return [];
  }

  if (patterns) {
    const target = await fs.stat(path).catch(() => undefined);
    if (target?.type === 'directory') return filesOfTree(path, patterns, context);
    if (!selectsPath(await compilePatterns(patterns), basename(path))) return [];
  }

  const precious = stat.type === 'directory' ? await whyPrecious(context, path, inputs) : undefined;
  const reason = precious ?? (await whyLinked(context, path, { enter: false }));
  if (reason) throw refusal(context, 'delete', path, reason);
  return [path];
}

async function filesOfTree(folder: string, patterns: readonly PatternSet[], context: TaskContext): Promise<string[]> {
  const picksFromProject = folder === context.dir && isNarrow(patterns);
  const precious = picksFromProject ? undefined : await whyPrecious(context, folder, []);
  const reason = precious ?? (await whyLinked(context, folder, { enter: true }));
  if (reason) throw refusal(context, 'delete', folder, reason);

  const matcher = await compilePatterns(patterns);
  const found = await walk(context.fs, folder, { followSymlinks: false, matcher, signal: context.signal });
  return found.filter(({ stat }) => stat.type !== 'directory').map(({ file }) => file);
}

/** Whether a tree picks some files, as `*.log` does, rather than all or all but some. */
function isNarrow(patterns: readonly PatternSet[]): boolean {
  const isSpecific = (pattern: FilePattern): boolean => typeof pattern === 'function' || /[^*?./\\]/.test(pattern);
  return patterns.some(({ includes }) => includes.length > 0 && includes.every(isSpecific));
}

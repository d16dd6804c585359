import { basename } from 'node:path';
import { refuseAssignments } from '../../checks/settings-guards.js';
import { FileCollection, type FileRoot, type FileSource } from '../../files/file-collection.js';
import { looksLikeGlob, refuseGlob } from '../../files/glob-paths.js';
import { childPath } from '../../files/paths.js';
import { compilePatterns, selectsPath, type PatternSet } from '../../files/patterns.js';
import { walk } from '../../files/walk.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { stateOf } from '../../tasks/task-state.js';
import { Task } from '../../tasks/task.js';
import { refusal, whyLinked, whyPrecious } from './removal-guards.js';

/**
 * Deletes files and folders. It removes a symlink and never what that leads to, and refuses a root, the home folder,
 * the project folder and whatever holds its own inputs. With nothing to delete, its outcome is `'UP-TO-DATE'`.
 *
 * @example
 * ```ts
 * project.tasks.register('tidy', Delete, (task) => task.delete('tmp', project.files('logs').matching({ include: ['*.log'] })));
 * ```
 */
export class Delete extends Task {
  static {
    refuseAssignments(this.prototype, { delete: 'delete(…)' });
  }

  readonly #targets = new FileCollection();

  /** Creates the task. It is exclusive, so that nothing writes while it deletes. */
  constructor(name: string) {
    super(name);
    this.exclusive = true;
  }

  /** Adds what to delete. A tree stands for its files. A task stands for its outputs, and does not become a dependency. */
  delete(...targets: FileSource[]): this {
    this.#targets.from(...targets);
    return this;
  }

  /** Checks every target, and only then deletes them. */
  protected override async action(context: TaskContext): Promise<void> {
    const inputs = await new FileCollection(stateOf(this).inputs?.files.map(({ files }) => files) ?? []).paths(context);
    const doomed: string[][] = [];
    for (const root of await this.#targets.roots(context)) {
      for (const part of await ownPartOf(root, context)) doomed.push(await pathsToRemove(part, inputs, context));
    }
    for (const path of doomed.flat()) {
      context.signal.throwIfAborted();
      await context.fs.remove(path);
    }
    context.setDidWork(doomed.some((paths) => paths.length > 0));
  }
}

/** A task that shares its output folder, as `Copy` does, stands only for its own files there. */
async function ownPartOf(root: FileRoot, context: TaskContext): Promise<FileRoot[]> {
  const { path: folder, patterns, producer: task } = root;
  if (!(task instanceof Task)) return [root];
  const dir = task.project?.dir ?? context.dir;
  const members = stateOf(task).outputs?.files.find(
    ({ files, members }) => members && files.plannedPaths(dir)[0] === folder,
  )?.members;
  if (!members) return [root];
  const matcher = patterns && (await compilePatterns(patterns));
  const own: FileRoot[] = [];
  for (const member of await members({ ...context, task, dir })) {
    const path = childPath(folder, member);
    if (selectsPath(matcher, member) && (await context.fs.lstat(path))?.type !== 'directory') own.push({ path });
  }
  return own;
}

async function pathsToRemove(
  { path, patterns }: FileRoot,
  inputs: readonly string[],
  context: TaskContext,
): Promise<string[]> {
  const { fs, signal } = context;
  const type = (await fs.lstat(path))?.type;
  if (!type && looksLikeGlob(path)) await refuseGlob(fs, path, 'target');
  if (!type) return [];
  const isTree = patterns !== undefined && (await fs.stat(path).catch(() => undefined))?.type === 'directory';
  const matcher = patterns && (await compilePatterns(patterns));
  if (!isTree && !selectsPath(matcher, basename(path))) return [];
  const isWholeFolder = isTree ? !(path === context.dir && isNarrow(patterns)) : type === 'directory';
  const linked = await whyLinked(context, path, { enter: isTree });
  const reason = (isWholeFolder && (await whyPrecious(context, path, isTree ? [] : inputs))) || linked;
  if (reason) throw refusal(context, 'delete', path, reason);
  const paths = isTree
    ? (await walk(fs, path, { followSymlinks: false, matcher, signal }))
        .filter(({ stat }) => stat.type !== 'directory')
        .map(({ file }) => file)
    : [path];
  const input = paths.find((file) => inputs.includes(file));
  if (input !== undefined) throw refusal(context, 'delete', input, 'it is its own source');
  return paths;
}

/** Whether a tree picks some files, as `*.log` does, rather than all or all but some. */
function isNarrow(patterns: readonly PatternSet[]): boolean {
  return patterns.some(
    ({ includes }) =>
      includes.length > 0 && includes.every((pattern) => typeof pattern === 'function' || /[^*?./\\]/.test(pattern)),
  );
}

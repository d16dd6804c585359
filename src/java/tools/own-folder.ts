// The folders that a task empties before it writes to them.
import { resolve } from 'node:path';
import { refusal, whyLinked, whyPrecious } from '../../incremental/ownership/removal-guards.js';
import { pathSetting } from '../../tasks/task-settings.js';
import { FileCollection, type FileRoot } from '../../files/file-collection.js';
import type { Lazy } from '../../files/lazy.js';
import { isWithin } from '../../files/paths.js';
import type { TaskContext } from '../../tasks/task-context.js';
import type { Task } from '../../tasks/task.js';

/** An output folder that holds nothing but what the last run of its task wrote. */
export class OwnFolder {
  readonly #task: Task;
  readonly #setting: string;
  readonly #value: () => Lazy<string>;

  /** Declares the folder in a setting of the task as an output. It may not lie among the task's `sources`. */
  constructor(task: Task, setting: string, value: () => Lazy<string>, sources: readonly FileCollection[]) {
    this.#task = task;
    this.#setting = setting;
    this.#value = value;
    task.outputs.builtIn('directory', () => this.path, { isWrittenWhole: true });

    // The action, the build cache and a lack of sources may each clear the folder. An input is read before them all.
    const check = FileCollection.deferred(async (context) => {
      await this.#refuseIfPrecious(context as TaskContext, sources);
      return [];
    });
    task.inputs.files(check);
  }

  get path(): string {
    return pathSetting(this.#task, this.#setting, this.#value());
  }

  /** Gives the absolute path of the folder, which then exists and is empty. */
  async empty({ fs, dir }: TaskContext): Promise<string> {
    const path = resolve(dir, this.path);
    await fs.remove(path);
    await fs.mkdir(path);
    return path;
  }

  async #refuseIfPrecious(context: TaskContext, sources: readonly FileCollection[]): Promise<void> {
    const path = resolve(context.dir, this.path);
    const roots = (await Promise.all(sources.map((files) => files.roots(context)))).flat();
    const sourcePaths = roots.map((root) => root.path);
    const buildDir = this.#task.project?.buildDir ?? context.dir;

    const reason =
      (await whyPrecious(context, path, sourcePaths)) ??
      (await whyLinked(context, path, { enter: true })) ??
      whyAmongSources(path, roots, buildDir);
    if (reason) throw refusal(context, 'empty', path, reason);
  }
}

/** A source folder that holds the build folder, as the project's own does, must be allowed to hold outputs. */
function whyAmongSources(path: string, roots: readonly FileRoot[], buildDir: string): string | undefined {
  const sourceFolders = roots.filter((root) => root.patterns && !isWithin(root.path, buildDir));
  return sourceFolders.some((root) => isWithin(root.path, path)) ? 'it lies within a source folder' : undefined;
}

// The folders that a task empties before it writes to them.
import { resolve } from 'node:path';
import { refusal, whyLinked, whyPrecious } from '../../builtins/files/removal-guards.js';
import { pathSetting } from '../../tasks/task-settings.js';
import { FileCollection } from '../../files/file-collection.js';
import type { Lazy } from '../../files/lazy.js';
import { isWithin } from '../../files/paths.js';
import type { TaskContext } from '../../tasks/task-context.js';
import type { Task } from '../../tasks/task.js';

/** An output folder that holds nothing but what the last run of its task wrote. */
export class OwnFolder {
  constructor(
    private readonly task: Task,
    private readonly setting: string,
    private readonly value: () => Lazy<string | undefined>,
    sources: readonly FileCollection[],
  ) {
    task.outputs.dir(() => this.path);
    // As an input, the check comes before all that may touch the folder: the action, the build cache, and a lack of sources.
    task.inputs.files(
      FileCollection.deferred((context) => this.#check(context as TaskContext, sources).then(() => [])),
    );
  }

  get path(): string {
    return pathSetting(this.task, this.setting, this.value());
  }

  async empty({ fs, dir }: TaskContext): Promise<string> {
    const path = resolve(dir, this.path);
    await fs.remove(path);
    await fs.mkdir(path);
    return path;
  }

  async #check(context: TaskContext, sources: readonly FileCollection[]): Promise<void> {
    const path = resolve(context.dir, this.path);
    const roots = (await Promise.all(sources.map((files) => files.roots(context)))).flat();
    const amongSources = roots.some(
      (root) =>
        root.patterns && isWithin(root.path, path) && !isWithin(root.path, this.task.project?.buildDir ?? context.dir),
    );
    const reason =
      (await whyPrecious(
        context,
        path,
        roots.map((root) => root.path),
      )) ??
      (await whyLinked(context, path, { enter: true })) ??
      (amongSources ? 'it lies within a source folder' : undefined);
    if (reason) throw refusal(context, 'empty', path, reason);
  }
}

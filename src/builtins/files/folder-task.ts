import { resolve } from 'node:path';
import { refuseAssignments } from '../../checks/settings-guards.js';
import type { CopySpec } from '../../copy/copy-spec.js';
import type { Lazy } from '../../files/lazy.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { pathSetting } from '../../tasks/task-settings.js';
import { CopyTask } from './copy-task.js';

/** What `Copy` and `Sync` share: their entries go to a folder. */
export abstract class FolderTask extends CopyTask {
  static {
    refuseAssignments(this.prototype, { into: 'into(…)', destinationDirectory: 'into(…)' });
  }

  #destination: Lazy<string | undefined>;

  /** Sets the destination folder. With `configure`, it adds a nested spec for a path within that folder. */
  override into(path: Lazy<string>, configure?: (spec: CopySpec) => void): this {
    if (configure !== undefined) return super.into(path, configure);
    this.#destination = path;
    return this;
  }

  /** The folder that was given to `into`. In a project it is absolute. */
  get destinationDir(): string {
    return pathSetting(this, 'The destination, which into() sets,', this.#destination);
  }

  /** @internal */
  protected override targets({ dir }: TaskContext): [destination: string] {
    return [resolve(dir, this.destinationDir)];
  }
}

import { resolve } from 'node:path';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import type { CopySpec } from '../../copy/copy-spec.js';
import type { Lazy } from '../../files/lazy.js';
import { perRun } from '../../tasks/per-run.js';
import type { OutputTraits } from '../../tasks/task-state.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { pathSetting } from '../../tasks/task-settings.js';
import { CopyTask } from './copy-task.js';
import { holdsEntry } from './write-folder.js';

const RULES: SettingRules<FolderTask> = {
  // This class has an `into` of its own, which the refusal in CopyTask does not cover.
  refused: { into: 'into(…)', destinationDir: 'into(…)', destinationDirectory: 'into(…)' },
  guesses: { target: 'into(…)', outDir: 'into(…)', outputDir: 'into(…)', output: 'into(…)' },
};

/** What `Copy` and `Sync` share: their entries go to a folder. */
export abstract class FolderTask extends CopyTask {
  #destination: Lazy<string | undefined>;

  /** Creates the task, with its inputs declared. */
  constructor(name: string) {
    super(name);
    guardSettings(this, FolderTask, RULES);
  }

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

  /** Declares the destination as the task's output. @internal */
  protected declareDestination(traits: OutputTraits): void {
    const entries = perRun(async (context) => {
      const resolved = await this.resolved.forInputs(context);
      return new Map(resolved.entries.map((entry) => [entry.path, entry]));
    });
    const wouldWrite: OutputTraits['wouldWrite'] = async (context, file) => {
      const entry = (await entries(context)).get(file.path);
      return entry !== undefined && holdsEntry(context, file, entry);
    };
    this.outputs.builtIn('directory', () => this.destinationDir, { isWrittenWhole: true, wouldWrite, ...traits });
  }

  /** @internal */
  protected override targets({ dir }: TaskContext): [destination: string] {
    return [resolve(dir, this.destinationDir)];
  }
}

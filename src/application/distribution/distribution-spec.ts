import type { Adapters } from '../../adapters/adapters.js';
import { invalidSetting } from '../../checks/values.js';
import { isPrintable } from '../../errors/printable.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { refuseSlips, slipsIn } from '../../checks/slips.js';
import type { CopyEntry } from '../../copy/copy-entry.js';
import { CopySpec, WHOLE_LAYOUT } from '../../copy/copy-spec.js';
import { completeContext, type PartialContext } from '../../files/complete-context.js';
import type { FileContext } from '../../files/file-context.js';
import { warnOnce } from '../../files/warn-once.js';
import type { OutputPlace } from './build-outputs.js';

/** What stands for the settings of Gradle's application and distribution plugins. */
export const GRADLE_NAMES = {
  applicationDefaultJvmArgs: 'defaultJvmOpts',
  applicationDistribution: 'contents',
  distributionBaseName: 'baseName',
  executableDir: 'startScripts.launchDir',
  mainClassName: 'mainClass',
};

/** What a project does for a distribution. */
export interface ProjectHost {
  /** What the spec was added to, whose slips are reported with its own. */
  readonly container: object;
  /** The project's folder, where the spec's relative paths start. */
  readonly dir: string;
  /** The name that it gives a program that has none. */
  readonly defaultName: string;
  outputPlaces(): Promise<OutputPlace[]>;
  /** Adds the task that starts a program, unless it is there. */
  addVerification(): void;
}

const RULES: SettingRules<DistributionSpec> = {
  owner: 'A distribution',
  unknown: 'fail on use',
  refused: { contents: 'contents.from(…)' },
  guesses: GRADLE_NAMES,
};

/**
 * A named set of files that can be installed in a folder or packed into archives.
 * It is plain configuration, and needs no project.
 */
export class DistributionSpec {
  /**
   * The name of the install folder, and the start of the archives' names.
   * An application's is by default its `applicationName`.
   */
  baseName: string | undefined;
  /** Files to ship, with paths relative to the distribution's home. */
  readonly contents = new CopySpec();

  /** Set once the spec has been added to a project. @internal */
  projectHost: ProjectHost | undefined;

  #wholeLayout: CopySpec | undefined;

  /** Creates a spec with no files. */
  constructor() {
    guardSettings(this, DistributionSpec, RULES, arguments.length);
  }

  /**
   * Resolves the whole distribution to its entries, sorted by path, and writes nothing.
   * Pass a task's context, or any part of one, such as `{ dir }` or `memoryAdapters()`.
   */
  entries(context?: Partial<FileContext>): Promise<readonly CopyEntry[]>;
  /** The same, with the adapters given together, as in `{ dir, adapters }` or a project. */
  entries(context?: Partial<FileContext> & { readonly adapters?: Partial<Adapters> }): Promise<readonly CopyEntry[]>;
  async entries(given?: PartialContext): Promise<readonly CopyEntry[]> {
    const context = completeContext(given);
    await this.#readAndCheck(context);
    return this.layout().entries(context);
  }

  /** It is always the same spec, so that a distribution which holds itself is found out. @internal */
  get [WHOLE_LAYOUT](): CopySpec {
    if (!this.#wholeLayout) {
      const layout = this.layout();
      const checkedLayout = (context: FileContext): Promise<CopySpec> => this.#readAndCheck(context).then(() => layout);
      this.#wholeLayout = new CopySpec().deferred(checkedLayout, layout.sources);
    }
    this.#wholeLayout.baseDir = this.projectHost?.dir;
    return this.#wholeLayout;
  }

  /** Reads the settings that come from files. It comes before all else in a run. @internal */
  readSettingsFromFiles?(context: FileContext): Promise<void>;

  /** @internal */
  get folderName(): string {
    return checkFileName('baseName', this.baseName);
  }

  /** Throws if a setting is wrong, without looking at any file. @internal */
  check(): void {
    refuseSlips(this);
    if (this.baseName !== undefined) checkFileName('baseName', this.baseName);
  }

  /** All that the home holds. @internal */
  layout(): CopySpec {
    return new CopySpec().deferred(async (context) => {
      this.warnOfSlips(context);
      return this.contents;
    }, this.contents.sources);
  }

  /** @internal */
  protected warnOfSlips(context: FileContext): void {
    warnOnce(context, slipsIn(this));
    if (this.projectHost) warnOnce(context, slipsIn(this.projectHost.container));
  }

  async #readAndCheck(context: FileContext): Promise<void> {
    await this.readSettingsFromFiles?.(context);
    this.check();
  }
}

export function checkFileName(setting: string, name: string | undefined): string {
  if (typeof name !== 'string' || /^\.{0,2}$|[/\\]/.test(name) || !isPrintable(name)) {
    throw invalidSetting(setting, 'a name that a file can have, without / or \\', name);
  }
  return name;
}

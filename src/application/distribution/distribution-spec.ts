import { invalidSetting } from '../../checks/values.js';
import { isPrintable } from '../../errors/printable.js';
import { refuseAssignments, watchSettings } from '../../checks/settings-guards.js';
import type { CopyEntry } from '../../copy/copy-entry.js';
import { CopySpec } from '../../copy/copy-spec.js';
import type { FileContext } from '../../files/file-context.js';

/** What stands for the settings of Gradle's application and distribution plugins. */
export const GRADLE_NAMES = {
  applicationDefaultJvmArgs: 'defaultJvmOpts',
  applicationDistribution: 'contents',
  distributionBaseName: 'baseName',
  executableDir: 'startScripts.launchDir',
  mainClassName: 'mainClass',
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

  #checkSettings: (() => void) | undefined;

  /** Creates a spec with no files. */
  constructor() {
    refuseAssignments(this, { contents: 'contents.from(…)' });
    if (new.target === DistributionSpec) this.watchSettings('A distribution');
  }

  /**
   * Resolves the whole distribution to its entries, sorted by path, and writes nothing.
   * Pass a task's context, or any part of one, such as `{ dir }` or `memoryAdapters()`.
   */
  async entries(context?: Partial<FileContext>): Promise<readonly CopyEntry[]> {
    this.check();
    return this.layout().entries(context);
  }

  /** @internal */
  get folderName(): string {
    return checkFileName('baseName', this.baseName);
  }

  /** Throws if a setting is wrong, without looking at any file. @internal */
  check(): void {
    this.#checkSettings?.();
    if (this.baseName !== undefined) checkFileName('baseName', this.baseName);
  }

  /** All that the home holds. @internal */
  layout(): CopySpec {
    return this.contents;
  }

  /** From now on, `check` refuses a property that is no setting. `parts` hold more settings, to suggest. @internal */
  protected watchSettings(owner: string, ...parts: (keyof this & string)[]): void {
    this.#checkSettings = watchSettings(
      owner,
      this,
      () => parts.flatMap((part) => Object.keys(this[part] as object).map((name) => `${part}.${name}`)),
      GRADLE_NAMES,
    );
  }
}

export function checkFileName(setting: string, name: string | undefined): string {
  if (typeof name !== 'string' || /^\.{0,2}$|[/\\]/.test(name) || !isPrintable(name)) {
    throw invalidSetting(setting, 'a name that a file can have, without / or \\', name);
  }
  return name;
}

import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { CopySpec } from '../../copy/copy-spec.js';
import { checkedPath } from '../../copy/entry-paths.js';
import { FileCollection, type FileSource } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { placeClasspath, type PlacedClasspath } from './classpath-layout.js';

const RULES: SettingRules<ApplicationClasspathSpec> = {
  owner: 'classpath',
  unknown: 'fail on use',
  refused: { additionalClasspath: 'additionalClasspath.from(…)' },
};

/** What a JVM application has on its classpath, and where in the home that goes. */
export class ApplicationClasspathSpec {
  /** The folder of the jars, within the home; `''` is the home itself. */
  libraryDir = 'lib';
  /**
   * Files to copy into the home and put on the classpath, after the jars. Each folder named by `into` becomes an
   * entry, and so does each jar.
   *
   * @example
   * ```ts
   * app.classpath.additionalClasspath.from('conf', (spec) => spec.include('*.properties').into('configuration'));
   * ```
   */
  readonly additionalClasspath = new CopySpec();

  /** @internal */
  readonly files = new FileCollection();

  /** Creates an empty classpath. */
  constructor() {
    guardSettings(this, ApplicationClasspathSpec, RULES, arguments.length);
  }

  /** Adds jars, or folders of classes, at the end. A task stands for its outputs and becomes a dependency. */
  from(...sources: FileSource[]): this {
    this.files.from(...sources);
    return this;
  }

  /** @internal */
  check(): void {
    this.#checkedLibraryDir();
  }

  /** `leadingJar` is the absolute path of a jar that comes before the others. @internal */
  async place(context: FileContext, leadingJar?: string): Promise<PlacedClasspath> {
    const libraryDir = this.#checkedLibraryDir();
    const paths = await this.files.paths(context);
    const sources = [...new Set(leadingJar === undefined ? paths : [leadingJar, ...paths])];
    return placeClasspath({ libraryDir, sources, additional: this.additionalClasspath }, context);
  }

  #checkedLibraryDir(): string {
    return checkedPath('classpath.libraryDir', this.libraryDir);
  }
}

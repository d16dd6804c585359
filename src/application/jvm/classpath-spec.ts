import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { invalidSetting, isList } from '../../checks/values.js';
import { CopySpec } from '../../copy/copy-spec.js';
import { checkedPath } from '../../copy/entry-paths.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { FileCollection, type FileSource } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { placeClasspath, type Modularity, type PlacedClasspath } from './classpath-layout.js';

const DEFAULT_LIBRARY_DIR = 'lib';

const RULES: SettingRules<ApplicationClasspathSpec> = {
  owner: 'classpath',
  unknown: 'fail on use',
  refused: { additionalClasspath: 'additionalClasspath.from(…)' },
};

/** What a JVM application has on its classpath, and where in the home that goes. */
export class ApplicationClasspathSpec {
  /** The folder of the jars, within the home; `''` is the home itself. */
  libraryDir: string = DEFAULT_LIBRARY_DIR;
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

  /**
   * Paths in the home that come first on the classpath, in order, and that an operator fills: a folder such as `conf`,
   * a jar, or all the jars of a folder, as `plugins/*`. Nothing is copied there.
   */
  leadingEntries: string[] = [];
  /** The same for the end of the classpath. */
  trailingEntries: string[] = [];

  /** @internal */
  readonly files = new FileCollection();

  /** The classpaths of other applications, which this one takes over. */
  readonly #shared: ApplicationClasspathSpec[] = [];

  /** Creates an empty classpath. */
  constructor() {
    guardSettings(this, ApplicationClasspathSpec, RULES, arguments.length);
  }

  /** Adds jars, or folders of classes, at the end. A task stands for its outputs and becomes a dependency. */
  from(...sources: FileSource[]): this;
  /** The same. Another application's classpath stands for all of its entries, and gives its `libraryDir`. */
  from(...sources: (FileSource | ApplicationClasspathSpec)[]): this;
  from(...sources: (FileSource | ApplicationClasspathSpec)[]): this {
    for (const source of sources) {
      if (source instanceof ApplicationClasspathSpec) this.#share(source);
      else this.files.from(source);
    }
    return this;
  }

  /** @internal */
  check(): void {
    this.#checkedLibraryDir();
    this.operatorsEntries('leadingEntries');
    this.operatorsEntries('trailingEntries');
  }

  /** @internal */
  operatorsEntries(setting: 'leadingEntries' | 'trailingEntries'): string[] {
    if (!isList(this[setting])) throw invalidSetting(`classpath.${setting}`, "a list, such as ['conf']", this[setting]);
    const own = this[setting].map((path) => checkedEntry(`Each of classpath.${setting}`, path));
    return [...new Set([...own, ...this.#shared.flatMap((other) => other.operatorsEntries(setting))])];
  }

  /** `leadingJar` is the absolute path of a jar that comes before the others. @internal */
  async place(
    context: FileContext,
    options: { leadingJar?: string; modularity?: Modularity },
  ): Promise<PlacedClasspath> {
    const { leadingJar, modularity } = options;
    const libraryDir = this.#checkedLibraryDir();
    const paths = await this.files.paths(context);
    const sources = [...new Set(leadingJar === undefined ? paths : [leadingJar, ...paths])];
    return placeClasspath({ libraryDir, sources, additional: this.additionalClasspath, modularity }, context);
  }

  #share(other: ApplicationClasspathSpec): void {
    if (other.#includes(this)) throw new SlipwayError('INVALID_SETTING', 'A classpath cannot be added to itself.');
    this.#shared.push(other);
    this.files.from(other.files);
    this.additionalClasspath.with(other.additionalClasspath);
  }

  #includes(other: ApplicationClasspathSpec): boolean {
    return this === other || this.#shared.some((shared) => shared.#includes(other));
  }

  #checkedLibraryDir(): string {
    const [first] = this.#shared;
    if (first && this.libraryDir === DEFAULT_LIBRARY_DIR) return first.#checkedLibraryDir();
    return checkedPath('classpath.libraryDir', this.libraryDir);
  }
}

function checkedEntry(setting: string, path: string): string {
  const normal = checkedPath(setting, path);
  if (path === '' || normal.replace(/(^|\/)\*$/, '').includes('*')) {
    throw invalidSetting(setting, "a path in the home, with * only as its last name, such as 'plugins/*'", path);
  }
  return normal || '.';
}

import { resolve } from 'node:path';
import { checkOptions, invalidSetting } from '../../checks/values.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import type { CopySpec } from '../../copy/copy-spec.js';
import { below, checkedPath } from '../../copy/entry-paths.js';
import { FileCollection, type FileSource } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import type { NodeAppStartScriptGenerationDetails } from '../../scripts/details.js';
import { UnixNodeStartScriptGenerator, WindowsNodeStartScriptGenerator } from '../../scripts/generators.js';
import type { LaunchOption } from '../../scripts/launch-argument.js';
import { checkOptionList } from '../../scripts/launch.js';
import { NODE } from '../../scripts/node-launch.js';
import { singleFile, type NamedFiles } from '../program/named-files.js';
import { ProgramDistributionSpec, type Launcher } from '../program/program-spec.js';
import type { Launches } from '../program/script-files.js';
import { StartScriptsSpec } from '../program/start-scripts-spec.js';
import { pathInPackage, programFiles } from './program-files.js';

/** A further launcher of a Node program. */
export interface NodeLauncher extends Launcher {
  /** The file to start. */
  readonly entryFile?: FileSource;
  /** Options in place of the program's. */
  readonly defaultNodeOpts?: readonly LaunchOption[];
}

const RULES: SettingRules<NodeApplicationDistributionSpec> = {
  owner: 'A Node program',
  refused: { files: 'files.from(…)' },
};

const LAUNCHER_SETTINGS = ['applicationName', 'optsEnvironmentVar', 'entryFile', 'defaultNodeOpts'];

/**
 * A Node program as a distribution. Its library folder holds the package.json, the entry file and the chosen files at
 * their paths in the package, and the production dependencies as they are installed.
 */
export class NodeApplicationDistributionSpec extends ProgramDistributionSpec<NodeAppStartScriptGenerationDetails> {
  /** The file to start, or a task that writes it. */
  entryFile: FileSource | undefined;
  /** The program's other files and folders. They lie in `packageDir`, and keep their paths there. */
  readonly files = new FileCollection();
  /** The folder of the package.json; by default the project's. */
  packageDir = '.';
  /** The folder of the program, within the home; `''` is the home itself. */
  libraryDir = 'lib';
  /** Options for `node`, which come before the user's. A string arrives as written. */
  defaultNodeOpts: LaunchOption[] = [];
  /** Further launchers over the same library folder. What one leaves out, it takes from the program. */
  launchers: NodeLauncher[] = [];

  /** Creates a spec with the default layout and generators. */
  constructor() {
    super(NODE, new StartScriptsSpec(new UnixNodeStartScriptGenerator(), new WindowsNodeStartScriptGenerator()));
    guardSettings(this, NodeApplicationDistributionSpec, RULES, arguments.length);
  }

  /** @internal */
  override check(): void {
    super.check();
    checkedPath('libraryDir', this.libraryDir);
    if (typeof this.packageDir !== 'string') throw invalidSetting('packageDir', 'a path', this.packageDir);
    for (const launcher of this.allLaunchers()) this.#checkLauncher(launcher);
  }

  /** @internal */
  override namedFiles(): NamedFiles {
    const named = super.namedFiles();
    for (const launcher of this.allLaunchers()) {
      named[this.settingOf(launcher, 'entryFile')] = this.#entryFileOf(launcher);
    }
    return { ...named, files: this.files };
  }

  /** @internal */
  scriptSources(): FileSource[] {
    // The entry file may be among those that a compiler writes.
    return [this.files, this.allLaunchers().map((launcher) => this.#entryFileOf(launcher) ?? [])];
  }

  /** @internal */
  async launches(context: FileContext): Promise<Launches<NodeAppStartScriptGenerationDetails>> {
    const libraryDir = checkedPath('libraryDir', this.libraryDir);
    const launchers: NodeAppStartScriptGenerationDetails[] = [];
    for (const launcher of this.allLaunchers()) {
      launchers.push({
        ...this.commonDetails(launcher),
        entryFile: below(libraryDir, await this.#entryPathOf(launcher, context)),
        defaultNodeOpts: [...this.#optionsOf(launcher)],
      });
    }
    return { launchers };
  }

  /** @internal */
  protected async programLayout(context: FileContext): Promise<CopySpec> {
    const packageDir = resolve(context.dir, this.packageDir);
    const entryPaths: string[] = [];
    for (const launcher of this.allLaunchers()) entryPaths.push(await this.#entryPathOf(launcher, context));

    const layout = await programFiles({ packageDir, entryPaths, files: this.files }, context);
    return layout.into(this.libraryDir);
  }

  /** @internal */
  protected get hasEntryPoint(): boolean {
    return this.entryFile !== undefined;
  }

  #checkLauncher(launcher: NodeLauncher): void {
    checkOptions(`The launcher '${launcher.applicationName}'`, launcher, LAUNCHER_SETTINGS);
    checkOptionList(this.settingOf(launcher, 'defaultNodeOpts'), this.#optionsOf(launcher));
    const entryFile = this.#entryFileOf(launcher);
    if (!entryFile) {
      throw invalidSetting(
        this.settingOf(launcher, 'entryFile'),
        "the file to start, such as 'src/main.js'",
        entryFile,
      );
    }
  }

  #optionsOf(launcher: NodeLauncher): readonly LaunchOption[] {
    return launcher.defaultNodeOpts ?? this.defaultNodeOpts;
  }

  #entryFileOf(launcher: NodeLauncher): FileSource | undefined {
    return launcher.entryFile ?? this.entryFile;
  }

  /** The path of a launcher's entry file within the package. */
  async #entryPathOf(launcher: NodeLauncher, context: FileContext): Promise<string> {
    const setting = this.settingOf(launcher, 'entryFile');
    const file = await singleFile(context, setting, this.#entryFileOf(launcher) ?? []);
    return pathInPackage(setting, file, resolve(context.dir, this.packageDir), context);
  }
}

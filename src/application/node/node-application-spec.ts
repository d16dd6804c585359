import { resolve } from 'node:path';
import { checkOptions, invalidSetting } from '../../checks/values.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import type { CopySpec } from '../../copy/copy-spec.js';
import { checkedPath } from '../../copy/entry-paths.js';
import { FileCollection, type FileSource } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import type { NodeAppStartScriptGenerationDetails } from '../../scripts/details.js';
import { UnixNodeStartScriptGenerator, WindowsNodeStartScriptGenerator } from '../../scripts/generators.js';
import type { LaunchOption } from '../../scripts/launch-argument.js';
import { checkOptionList } from '../../scripts/launch.js';
import { NODE } from '../../scripts/node-launch.js';
import { BuildOutputs } from '../distribution/build-outputs.js';
import { singleFile, type NamedFiles } from '../program/named-files.js';
import { COMMON_LAUNCHER_SETTINGS, ProgramDistributionSpec, type Launcher } from '../program/program-spec.js';
import type { Launches } from '../program/script-files.js';
import { StartScriptsSpec } from '../program/start-scripts-spec.js';
import type { EntryFile } from './entry-files.js';
import type { PackageDefaults } from './package-launchers.js';
import type { NodeProgram } from './program-files.js';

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

const LAUNCHER_SETTINGS = [...COMMON_LAUNCHER_SETTINGS, 'entryFile', 'defaultNodeOpts'];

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

  #usesPackageJson = false;
  /** What the package.json said when it was last read. */
  #package: PackageDefaults | undefined;

  /** Creates a spec with the default layout and generators. */
  constructor() {
    super(NODE, new StartScriptsSpec(new UnixNodeStartScriptGenerator(), new WindowsNodeStartScriptGenerator()));
    guardSettings(this, NodeApplicationDistributionSpec, RULES, arguments.length);
  }

  /**
   * Takes the program from the package.json in `packageDir`: a launcher for each command in `bin`, the files that
   * `npm pack` would take, and the name without its scope. What you set yourself counts first. The file is read at the
   * start of each run.
   *
   * @example
   * ```ts
   * project.apply(nodeApplicationPlugin).fromPackageJson();
   * ```
   */
  fromPackageJson(): this {
    this.#usesPackageJson = true;
    return this;
  }

  /** @internal */
  override async readSettingsFromFiles(context: FileContext): Promise<void> {
    if (!this.#usesPackageJson) return;
    const hasOwnName = !['', this.projectHost?.defaultName, this.#package?.name].includes(this.applicationName);
    const { readPackageDefaults } = await packaging();
    this.#package = await readPackageDefaults(context, this.#packageDirIn(context));
    if (!hasOwnName) this.applicationName = this.#package.name ?? this.applicationName;
  }

  /** @internal */
  override check(): void {
    super.check();
    checkedPath('libraryDir', this.libraryDir);
    this.#packageDirIn({ dir: '/' });
    for (const launcher of this.allLaunchers()) this.#checkLauncher(launcher);
  }

  /** @internal */
  override namedFiles(): NamedFiles {
    const named = super.namedFiles();
    for (const launcher of this.allLaunchers()) {
      named[this.#entrySettingOf(launcher)] = this.#entryFileOf(launcher);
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
    const { entryPaths } = await packaging();
    const paths = await entryPaths(await this.#program(context), context);
    const launchers = this.allLaunchers().map((launcher, index) => ({
      ...this.commonDetails(launcher),
      entryFile: paths[index]!,
      defaultNodeOpts: [...this.#optionsOf(launcher)],
    }));
    return { launchers };
  }

  /** @internal */
  async programLayout(context: FileContext): Promise<CopySpec> {
    const { programFiles } = await packaging();
    return programFiles(await this.#program(context), context);
  }

  /** A launcher of the user's takes the place of the command that has its name. @internal */
  protected override allLaunchers(): NodeLauncher[] {
    const commands = [...(this.#package?.commands.keys() ?? [])];
    if (commands.length === 0) return super.allLaunchers();

    const own = this.hasEntryPoint ? [this.ownLauncher()] : [];
    const given = [...own, ...this.launchers];
    const ofCommands = commands.map(
      (name) => given.find(({ applicationName }) => applicationName === name) ?? this.#launcherFor(name),
    );
    return [...new Set([...own, ...ofCommands, ...this.launchers])];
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
      const reason = this.#usesPackageJson ? ', since the package.json has no "bin"' : '';
      const expected = `the file to start, such as 'src/main.js'${reason}`;
      throw invalidSetting(this.settingOf(launcher, 'entryFile'), expected, entryFile);
    }
  }

  /** Names where a file that has to be there comes from. */
  #entrySettingOf(launcher: NodeLauncher): string {
    const file = this.#entryFileOf(launcher);
    const command = [...(this.#package?.commands ?? [])].find(([, path]) => path === file)?.[0];
    return command === undefined ? this.settingOf(launcher, 'entryFile') : `The command '${command}' in package.json`;
  }

  #optionsOf(launcher: NodeLauncher): readonly LaunchOption[] {
    return launcher.defaultNodeOpts ?? this.defaultNodeOpts;
  }

  #launcherFor(command: string): NodeLauncher {
    return command === this.applicationName ? this.ownLauncher() : { applicationName: command };
  }

  #entryFileOf({ applicationName, entryFile }: NodeLauncher): FileSource | undefined {
    const commands = this.#package?.commands ?? new Map<string, string>();
    const own = applicationName === this.applicationName ? this.entryFile : undefined;
    const [firstCommand] = commands.values();
    return entryFile ?? own ?? commands.get(applicationName) ?? this.entryFile ?? firstCommand;
  }

  #packageDirIn({ dir }: { dir: string }): string {
    if (typeof this.packageDir !== 'string') throw invalidSetting('packageDir', 'a path', this.packageDir);
    return resolve(dir, this.packageDir);
  }

  async #program(context: FileContext): Promise<NodeProgram> {
    const packageDir = this.#packageDirIn(context);
    const { locateEntry } = await packaging();
    const entries: EntryFile[] = [];
    for (const launcher of this.allLaunchers()) {
      const setting = this.#entrySettingOf(launcher);
      const given = await singleFile(context, setting, this.#entryFileOf(launcher) ?? []);
      entries.push(await locateEntry(context, { setting, given, packageDir }));
    }
    return {
      packageDir,
      entries,
      libraryDir: checkedPath('libraryDir', this.libraryDir),
      files: this.files,
      isPacked: this.#usesPackageJson,
      outputs: new BuildOutputs(context.fs, async () => this.projectHost?.outputPlaces() ?? []),
      otherPaths: this.otherPaths(context),
    };
  }
}

function packaging(): Promise<typeof import('./packaging.js')> {
  return import('./packaging.js');
}

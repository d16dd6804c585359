import { join, resolve, sep } from 'node:path';
import { checkOptions, invalidSetting } from '../../checks/values.js';
import { refuseAssignments } from '../../checks/settings-guards.js';
import { CopySpec } from '../../copy/copy-spec.js';
import { below, checkedPath, parentOf } from '../../copy/entry-paths.js';
import { FileCollection, type FileSource } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { childPath, displayPath, isWithin, relativePath } from '../../files/paths.js';
import type { FileDetails, PatternSet } from '../../files/patterns.js';
import type { NodeAppStartScriptGenerationDetails } from '../../scripts/details.js';
import { UnixNodeStartScriptGenerator, WindowsNodeStartScriptGenerator } from '../../scripts/generators.js';
import type { LaunchOption } from '../../scripts/launch-argument.js';
import { checkOptionList } from '../../scripts/launch.js';
import { NODE } from '../../scripts/node-launch.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { singleFile, statNamed, type NamedFiles } from '../program/named-files.js';
import { findPackages, warnOfOtherPackage } from './package-graph.js';
import { placePackages } from './package-layout.js';
import { publishedFiles } from './package-manifest.js';
import { ProgramDistributionSpec, type Launcher, type Launches } from '../program/program-spec.js';
import { StartScriptsSpec } from '../program/start-scripts-spec.js';

/** A further launcher of a Node program. */
export interface NodeLauncher extends Launcher {
  /** The file to start. */
  readonly entryFile?: FileSource;
  /** Options in place of the program's. */
  readonly defaultNodeOpts?: readonly LaunchOption[];
}

/**
 * A Node program as a distribution. Its library folder holds the package.json, the entry file and the chosen files at their
 * paths in the package, and the production dependencies as they are installed.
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
    refuseAssignments(this, { files: 'files.from(…)' });
    if (new.target === NodeApplicationDistributionSpec) this.watchSettings('A Node program', 'startScripts');
  }

  /** @internal */
  override check(): void {
    super.check();
    checkedPath('libraryDir', this.libraryDir);
    if (typeof this.packageDir !== 'string') throw invalidSetting('packageDir', 'a path', this.packageDir);
    for (const launcher of this.allLaunchers()) {
      checkOptions(`The launcher '${launcher.applicationName}'`, launcher, [
        'applicationName',
        'optsEnvironmentVar',
        'entryFile',
        'defaultNodeOpts',
      ]);
      checkOptionList(this.settingOf(launcher, 'defaultNodeOpts'), launcher.defaultNodeOpts ?? this.defaultNodeOpts);
      const entryFile = launcher.entryFile ?? this.entryFile;
      if (!entryFile) {
        throw invalidSetting(
          this.settingOf(launcher, 'entryFile'),
          "the file to start, such as 'src/main.js'",
          entryFile,
        );
      }
    }
  }

  /** @internal */
  override namedFiles(): NamedFiles {
    const entries = this.allLaunchers().map((launcher): [string, FileSource | undefined] => [
      this.settingOf(launcher, 'entryFile'),
      launcher.entryFile ?? this.entryFile,
    ]);
    return { ...super.namedFiles(), ...Object.fromEntries(entries), files: this.files };
  }

  /** @internal */
  scriptSources(): FileSource[] {
    // The entry file may be among those that a compiler writes.
    return [this.files, this.allLaunchers().map((launcher) => launcher.entryFile ?? this.entryFile ?? [])];
  }

  /** @internal */
  async launches(context: FileContext): Promise<Launches<NodeAppStartScriptGenerationDetails>> {
    const launchers: NodeAppStartScriptGenerationDetails[] = [];
    for (const launcher of this.allLaunchers()) {
      const entryFile = below(checkedPath('libraryDir', this.libraryDir), await this.#entryPath(launcher, context));
      launchers.push({
        ...this.commonDetails(launcher),
        entryFile,
        defaultNodeOpts: [...(launcher.defaultNodeOpts ?? this.defaultNodeOpts)],
      });
    }
    return { launchers };
  }

  /** @internal */
  protected async programLayout(context: FileContext): Promise<CopySpec> {
    const packageDir = resolve(context.dir, this.packageDir);
    const spec = new CopySpec().into(this.libraryDir).from(join(packageDir, 'package.json'));
    const buildDir = (context as Partial<TaskContext>).task?.project?.buildDir;
    // A folder may hold the project itself, whose outputs must not feed its next build.
    const isLitter = (folder: string, { name, path, isDirectory }: FileDetails): boolean =>
      name === '.git' || name === '.slipway' || (isDirectory && childPath(folder, path) === buildDir);

    const program = await findPackages(context, packageDir);
    for (const launcher of this.allLaunchers()) {
      const path = await this.#entryPath(launcher, context);
      await warnOfOtherPackage(context, childPath(packageDir, path), program);
      spec.from(childPath(packageDir, path), (entry) => entry.into(parentOf(path)));
    }
    for (const { path, patterns } of await this.files.roots(context)) {
      const stat = patterns ? await context.fs.stat(path) : await statNamed(context, 'files', path);
      const inPackage = this.#pathInPackage('Each of files', path, context);
      spec.from(tree(path, patterns ?? []), (chosen) =>
        chosen
          .into(stat?.type === 'file' ? parentOf(inPackage) : inPackage)
          .exclude((file) => file.name === 'node_modules' || isLitter(path, file)),
      );
    }
    for (const {
      source: { dir, manifest },
      path,
    } of placePackages(program)) {
      // A linked package is still in its working folder, among files that would never be published.
      const isLinked = !dir.split(sep).includes('node_modules');
      spec.from(tree(dir, isLinked ? [publishedFiles(manifest)] : []), (installed) =>
        installed.into(path).exclude((file) => file.path === 'node_modules' || isLitter(dir, file)),
      );
    }
    return spec;
  }

  /** @internal */
  protected get hasEntryPoint(): boolean {
    return this.entryFile !== undefined;
  }

  async #entryPath(launcher: NodeLauncher, context: FileContext): Promise<string> {
    const setting = this.settingOf(launcher, 'entryFile');
    return this.#pathInPackage(
      setting,
      await singleFile(context, setting, launcher.entryFile ?? this.entryFile ?? []),
      context,
    );
  }

  #pathInPackage(setting: string, path: string, { dir }: FileContext): string {
    const packageDir = resolve(dir, this.packageDir);
    if (!isWithin(packageDir, path)) {
      throw invalidSetting(setting, `within packageDir ('${displayPath(dir, packageDir)}')`, displayPath(dir, path));
    }
    return relativePath(packageDir, path);
  }
}

function tree(root: string, patterns: readonly PatternSet[]): FileCollection {
  return patterns.reduce(
    (files, { includes, excludes }) => files.matching({ include: includes, exclude: excludes }),
    new FileCollection(root),
  );
}

import { completeAdapters } from '../../adapters/node/adapters.js';
import { invalidSetting, isList } from '../../checks/values.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { FILE_MODE } from '../../copy/copy-entry.js';
import { CopySpec } from '../../copy/copy-spec.js';
import { FileCollection, type FileSource } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import type { StartScriptDetails } from '../../scripts/details.js';
import type { LaunchOption } from '../../scripts/launch-argument.js';
import { checkEnvironment, checkOptionList, withDefaults, type Runtime } from '../../scripts/launch.js';
import { checkFileName, DistributionSpec } from '../distribution/distribution-spec.js';
import { sourcesOf, type NamedFiles } from './named-files.js';
import { contentOf, generateScripts, type Launches, type ScriptFile } from './script-files.js';
import { planScripts, scriptPath, type PlannedScript } from './script-plan.js';
import type { StartScriptsSpec } from './start-scripts-spec.js';

/** A further way to start an application, with scripts of its own over the same files. */
export interface Launcher {
  /** The name of its scripts. */
  readonly applicationName: string;
  /** The variable for the user's options; by default it follows from the launcher's name. */
  readonly optsEnvironmentVar?: string;
  /** Arguments in place of the application's. */
  readonly defaultArgs?: readonly LaunchOption[];
  /** Variables in place of the application's. */
  readonly defaultEnvironment?: Readonly<Record<string, LaunchOption>>;
}

export const COMMON_LAUNCHER_SETTINGS = ['applicationName', 'optsEnvironmentVar', 'defaultArgs', 'defaultEnvironment'];

/** Scripts that tasks have written into one folder. */
export interface WrittenScripts {
  /** The folder, with the tasks that fill it. */
  readonly files: FileSource;
  /** The applications whose scripts lie there too, and ship with this one's. */
  readonly guests: () => Program[];
}

/** What a distribution takes from each application whose scripts it ships. */
interface Program {
  namedFiles(): NamedFiles;
  programLayout(context: FileContext): Promise<CopySpec>;
  scriptModes(): Map<string, number>;
}

/** The folder of a bundled runtime, within the home. */
const RUNTIME_DIR = 'runtime';

const RULES: SettingRules<{ startScripts: object }> = {
  refused: { startScripts: 'its settings, such as startScripts.launchDir' },
  parts: ({ startScripts }) => ({ startScripts }),
};

/** What Java and Node applications share: a distribution with start scripts, and perhaps a runtime of its own. */
export abstract class ProgramDistributionSpec<T extends StartScriptDetails> extends DistributionSpec {
  /** The name of the start scripts. A plugin sets it to the project's name. */
  applicationName = '';
  /** Where the start scripts go, and what writes them. */
  readonly startScripts: StartScriptsSpec<T>;
  /**
   * A runtime to ship in `runtime/`, which the scripts then use in place of any other: the folder of a JDK, of a
   * `jlink` image or of Node.js, or the `node` program by itself.
   */
  bundledRuntime: FileSource | undefined;
  /** Arguments for the program, which come before the user's. A string arrives as written. */
  defaultArgs: LaunchOption[] = [];
  /** Variables that the program gets unless the caller has set them. A string arrives as written. */
  defaultEnvironment: Record<string, LaunchOption> = {};
  /** Further launchers. What one leaves out, it takes from the application. */
  abstract launchers: Launcher[];

  /** What {@link verifyWith} was last given. @internal */
  verificationArgs: readonly string[] | undefined;

  readonly #runtime: Runtime;

  /** @internal */
  constructor(runtime: Runtime, startScripts: StartScriptsSpec<T>) {
    super();
    this.#runtime = runtime;
    this.startScripts = startScripts;
    guardSettings(this, ProgramDistributionSpec, RULES);
  }

  /**
   * Adds the task `verifyDist`, on which `check` depends. It lays the distribution out away from the project, starts
   * its first launcher with `args`, and fails unless that exits with 0 within the task's `timeoutMs` of one minute.
   * A further call replaces the arguments.
   *
   * @example
   * ```ts
   * app.verifyWith(['--version']);
   * ```
   */
  verifyWith(args: readonly string[] = []): this {
    const isWord = (arg: unknown): boolean => typeof arg === 'string' && !arg.includes('\0');
    if (!isList(args) || !args.every(isWord)) {
      throw invalidSetting('The argument to verifyWith', "a list of strings, such as ['--version']", args);
    }
    this.projectHost?.addVerification();
    this.verificationArgs = [...args];
    return this;
  }

  /** @internal */
  override get folderName(): string {
    return this.baseName === undefined ? checkFileName('applicationName', this.applicationName) : super.folderName;
  }

  /** @internal */
  override check(): void {
    super.check();
    checkFileName('applicationName', this.applicationName);
    checkLaunchers(this.launchers);
    sourcesOf(this.namedFiles());
    for (const launcher of this.allLaunchers()) withDefaults(this.commonDetails(launcher));
    this.#planScripts();
  }

  /** With `scripts`, the start scripts are not generated but taken from there, where a task wrote them. @internal */
  override layout(scripts?: WrittenScripts): CopySpec {
    const programs = (): Program[] => [this, ...(scripts?.guests() ?? [])];
    const builders = new FileCollection(() => programs().flatMap((program) => sourcesOf(program.namedFiles())));
    const written = new FileCollection(scripts?.files ?? []);
    const spec = new CopySpec().with(super.layout());
    return spec.deferred((context) => this.#resolveLayout(context, scripts), builders, written);
  }

  /** @internal */
  async scriptFiles(context: FileContext): Promise<ScriptFile[]> {
    this.warnOfSlips(context);
    return generateScripts(this.startScripts, await this.launches(context), context);
  }

  /** The mode of each file that the generators may write, by its path in the home. @internal */
  scriptModes(): Map<string, number> {
    const modes = new Map(this.#planScripts().map(({ path, mode }) => [path, mode]));
    for (const launcher of this.allLaunchers()) {
      const companion = this.companionOf?.(scriptPath(this.startScripts, launcher, 'unix'));
      if (companion !== undefined) modes.set(companion, FILE_MODE);
    }
    return modes;
  }

  /** The launcher that `run` and `verifyDist` start. @internal */
  get firstLauncher(): Launcher {
    return this.allLaunchers()[0]!;
  }

  /** The settings that name files. @internal */
  namedFiles(): NamedFiles {
    const { unixTemplateFile, windowsTemplateFile } = this.startScripts;
    return {
      'startScripts.unixTemplateFile': unixTemplateFile,
      'startScripts.windowsTemplateFile': windowsTemplateFile,
      bundledRuntime: this.bundledRuntime,
    };
  }

  /** The files and tasks that the text of the scripts depends on. @internal */
  abstract scriptSources(): FileSource[];

  /** @internal */
  abstract launches(context: FileContext): Promise<Launches<T>>;

  /** The program's own files. @internal */
  abstract programLayout(context: FileContext): Promise<CopySpec>;

  /** Whether the application itself says what to start. @internal */
  protected abstract get hasEntryPoint(): boolean;

  /** The path of a further file that a launcher's scripts may need. @internal */
  protected companionOf?(unixScriptPath: string): string;

  /** Gives a function that finds the paths that `contents` fill. It searches once, and only if asked. @internal */
  protected otherPaths(context: FileContext): () => Promise<ReadonlySet<string>> {
    let paths: Promise<ReadonlySet<string>> | undefined;
    return () => {
      // The distribution's own search gives the warnings.
      const quiet = { ...completeAdapters(context), dir: context.dir, signal: context.signal };
      paths ??= this.contents.entries(quiet).then((entries) => new Set(entries.map(({ path }) => path)));
      return paths;
    };
  }

  /** The application's own launcher, unless only further ones say what to start, and then those. @internal */
  protected allLaunchers(): this['launchers'][number][] {
    return this.hasEntryPoint || this.launchers.length === 0 ? [this.ownLauncher(), ...this.launchers] : this.launchers;
  }

  /** @internal */
  protected ownLauncher(): Launcher {
    return { applicationName: this.applicationName, optsEnvironmentVar: this.startScripts.optsEnvironmentVar };
  }

  /** How a message names a setting of one launcher. @internal */
  protected settingOf(launcher: Launcher, name: string): string {
    return this.launchers.includes(launcher) ? `${name} of the launcher '${launcher.applicationName}'` : name;
  }

  /** @internal */
  protected commonDetails(launcher: Launcher): StartScriptDetails {
    const { applicationName, optsEnvironmentVar } = launcher;
    const { defaultArgs = this.defaultArgs, defaultEnvironment = this.defaultEnvironment } = launcher;
    return {
      applicationName,
      optsEnvironmentVar,
      exitEnvironmentVar: this.startScripts.exitEnvironmentVar,
      runtimeDir: this.bundledRuntime === undefined ? undefined : RUNTIME_DIR,
      defaultArgs: checkOptionList(this.settingOf(launcher, 'defaultArgs'), defaultArgs),
      defaultEnvironment: checkEnvironment(this.settingOf(launcher, 'defaultEnvironment'), defaultEnvironment),
    };
  }

  async #resolveLayout(context: FileContext, scripts: WrittenScripts | undefined): Promise<CopySpec> {
    const programs = [this, ...(scripts?.guests() ?? [])];
    const spec = new CopySpec();
    for (const program of programs) spec.with(await program.programLayout(context));

    const { bundledRuntime: source, startScripts } = this;
    if (source !== undefined) {
      const { runtimeLayout } = await import('./bundled-runtime.js');
      const layout = await runtimeLayout(
        { source, runtime: this.#runtime, platforms: startScripts.platforms },
        context,
      );
      spec.with(layout.into(RUNTIME_DIR));
    }
    if (scripts) {
      const modes = new Map(programs.flatMap((program) => [...program.scriptModes()]));
      return spec.from(scripts.files, (written) => selectScripts(written, modes));
    }

    for (const file of await this.scriptFiles(context)) {
      spec.addFile(file.path, await contentOf(file, context), { mode: file.mode });
    }
    return spec;
  }

  #planScripts(): PlannedScript<T, Launcher>[] {
    return planScripts(this.startScripts, this.allLaunchers());
  }
}

/** Modes come from the plan, because a Windows host has no execute bit to read back. */
function selectScripts(written: CopySpec, modes: ReadonlyMap<string, number>): void {
  written.includeEmptyDirs = false;
  written.eachFile((file) => {
    if (modes.has(file.path)) file.mode = modes.get(file.path)!;
    else file.exclude();
  });
}

function checkLaunchers(launchers: readonly Launcher[]): void {
  if (!isList(launchers)) throw invalidSetting('launchers', 'a list', launchers);
  for (const launcher of launchers) {
    if (typeof launcher !== 'object' || launcher === null) {
      throw invalidSetting('Each of launchers', "an object, such as { applicationName: 'admin' }", launcher);
    }
    checkFileName('The applicationName of a launcher', launcher.applicationName);
  }
}

import { invalidSetting, isList } from '../../checks/values.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { FILE_MODE } from '../../copy/copy-entry.js';
import { CopySpec } from '../../copy/copy-spec.js';
import { FileCollection, type FileSource } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import type { StartScriptDetails } from '../../scripts/details.js';
import { withDefaults, type Runtime } from '../../scripts/launch.js';
import { RUNTIME_DIR, runtimeLayout } from './bundled-runtime.js';
import { checkFileName, DistributionSpec } from '../distribution/distribution-spec.js';
import { sourcesOf, type NamedFiles } from './named-files.js';
import { contentOf, generateScripts, type Launches, type ScriptFile } from './script-files.js';
import { planScripts, type PlannedScript } from './script-plan.js';
import type { StartScriptsSpec } from './start-scripts-spec.js';

/** A further way to start an application, with scripts of its own over the same files. */
export interface Launcher {
  /** The name of its scripts. */
  readonly applicationName: string;
  /** The variable for the user's options; by default it follows from the launcher's name. */
  readonly optsEnvironmentVar?: string;
}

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
  /** Further launchers. What one leaves out, it takes from the application. */
  abstract launchers: Launcher[];

  readonly #runtime: Runtime;

  /** @internal */
  constructor(runtime: Runtime, startScripts: StartScriptsSpec<T>) {
    super();
    this.#runtime = runtime;
    this.startScripts = startScripts;
    guardSettings(this, ProgramDistributionSpec, RULES);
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
  override layout(scripts?: FileSource): CopySpec {
    const builders = new FileCollection(() => sourcesOf(this.namedFiles()));
    const written = scripts === undefined ? [] : new FileCollection(scripts);
    const spec = new CopySpec().with(super.layout());
    return spec.deferred((context) => this.#resolveLayout(context, scripts), builders, written);
  }

  /** @internal */
  async scriptFiles(context: FileContext): Promise<ScriptFile[]> {
    this.warnOfSlips(context);
    return generateScripts(this.startScripts, await this.launches(context), context);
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
  protected abstract programLayout(context: FileContext): Promise<CopySpec>;

  /** Whether the application itself says what to start. @internal */
  protected abstract get hasEntryPoint(): boolean;

  /** Whether a file that was written with the scripts is one that they need, and so ships too. @internal */
  protected isCompanionOfScript?(path: string): boolean;

  /** The application's own launcher, unless only further ones say what to start, and then those. @internal */
  protected allLaunchers(): this['launchers'][number][] {
    const own = { applicationName: this.applicationName, optsEnvironmentVar: this.startScripts.optsEnvironmentVar };
    return this.hasEntryPoint || this.launchers.length === 0 ? [own, ...this.launchers] : this.launchers;
  }

  /** How a message names a setting of one launcher. @internal */
  protected settingOf(launcher: Launcher, name: string): string {
    return this.launchers.includes(launcher) ? `${name} of the launcher '${launcher.applicationName}'` : name;
  }

  /** @internal */
  protected commonDetails({ applicationName, optsEnvironmentVar }: Launcher): StartScriptDetails {
    return {
      applicationName,
      optsEnvironmentVar,
      exitEnvironmentVar: this.startScripts.exitEnvironmentVar,
      runtimeDir: this.bundledRuntime === undefined ? undefined : RUNTIME_DIR,
    };
  }

  async #resolveLayout(context: FileContext, scripts: FileSource | undefined): Promise<CopySpec> {
    const spec = new CopySpec().with(await this.programLayout(context));
    if (this.bundledRuntime !== undefined) spec.with(await runtimeLayout(this.bundledRuntime, this.#runtime, context));
    if (scripts !== undefined) return spec.from(scripts, (written) => this.#selectScripts(written));

    for (const file of await this.scriptFiles(context)) {
      spec.addFile(file.path, await contentOf(file, context), { mode: file.mode });
    }
    return spec;
  }

  #planScripts(): PlannedScript<T, Launcher>[] {
    return planScripts(this.startScripts, this.allLaunchers());
  }

  /** Modes come from the plan, because a Windows host has no execute bit to read back. */
  #selectScripts(written: CopySpec): void {
    const modes = new Map(this.#planScripts().map(({ path, mode }) => [path, mode]));
    written.includeEmptyDirs = false;
    written.eachFile((file) => {
      if (modes.has(file.path)) file.mode = modes.get(file.path)!;
      else if (this.isCompanionOfScript?.(file.path)) file.mode = FILE_MODE;
      else file.exclude();
    });
  }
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

import { invalidSetting, isList } from '../../checks/values.js';
import { refuseAssignments } from '../../checks/settings-guards.js';
import { FILE_MODE } from '../../copy/copy-entry.js';
import { CopySpec } from '../../copy/copy-spec.js';
import { FileCollection, type FileSource } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import type { StartScriptDetails } from '../../scripts/details.js';
import { withDefaults, type Runtime } from '../../scripts/launch.js';
import { RUNTIME_DIR, runtimeLayout } from './bundled-runtime.js';
import { checkFileName, DistributionSpec } from '../distribution/distribution-spec.js';
import { CLASSPATH_JAR_SUFFIX } from '../jvm/long-classpath.js';
import { sourcesOf, type NamedFiles } from './named-files.js';
import {
  contentOf,
  generateScripts,
  planScripts,
  type PlannedScript,
  type ScriptFile,
  type Shortener,
} from './script-files.js';
import type { StartScriptsSpec } from './start-scripts-spec.js';

/** A further way to start an application, with scripts of its own over the same files. */
export interface Launcher {
  /** The name of its scripts. */
  readonly applicationName: string;
  /** The variable for the user's options; by default it follows from the launcher's name. */
  readonly optsEnvironmentVar?: string;
}

/** What the scripts of an application start. */
export interface Launches<T> {
  readonly launchers: readonly T[];
  readonly shorten?: Shortener<T>;
}

/** What Java and Node applications share: a distribution with start scripts, and perhaps a runtime of its own. */
export abstract class ProgramDistributionSpec<T extends StartScriptDetails> extends DistributionSpec {
  /** The name of the start scripts. A plugin sets it to the project's name. */
  applicationName = '';
  /** Where the start scripts go, and what writes them. */
  readonly startScripts: StartScriptsSpec<T>;
  /**
   * A runtime to ship in `runtime/`, which the scripts then use in place of any other: the folder of a JDK, of a `jlink` image
   * or of Node.js, or the `node` program by itself.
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
    refuseAssignments(this, { startScripts: 'its settings, such as startScripts.launchDir' });
  }

  /** @internal */
  override get folderName(): string {
    return this.baseName === undefined ? checkFileName('applicationName', this.applicationName) : super.folderName;
  }

  /** @internal */
  override check(): void {
    super.check();
    this.startScripts.check();
    checkFileName('applicationName', this.applicationName);
    if (!isList(this.launchers)) throw invalidSetting('launchers', 'a list', this.launchers);
    for (const launcher of this.launchers) {
      if (typeof launcher !== 'object' || launcher === null) {
        throw invalidSetting('Each of launchers', "an object, such as { applicationName: 'admin' }", launcher);
      }
      checkFileName('The applicationName of a launcher', launcher.applicationName);
    }
    sourcesOf(this.namedFiles());
    for (const launcher of this.allLaunchers()) withDefaults(this.commonDetails(launcher));
    this.#planScripts();
  }

  /** With `scripts`, the start scripts are taken from that folder, where a task wrote them, and not generated. @internal */
  override layout(scripts?: FileSource): CopySpec {
    const builders = new FileCollection(() => sourcesOf(this.namedFiles()));
    return new CopySpec().with(super.layout()).deferred(
      async (context) => {
        const spec = new CopySpec().with(await this.programLayout(context));
        if (this.bundledRuntime !== undefined) {
          spec.with(await runtimeLayout(this.bundledRuntime, this.#runtime, context));
        }
        if (scripts !== undefined) return spec.from(scripts, (written) => this.#selectScripts(written));
        for (const file of await this.scriptFiles(context)) {
          spec.addFile(file.path, await contentOf(file, context), { mode: file.mode });
        }
        return spec;
      },
      builders,
      scripts === undefined ? [] : new FileCollection(scripts),
    );
  }

  /** @internal */
  async scriptFiles(context: FileContext): Promise<ScriptFile[]> {
    const { launchers, shorten = (details) => ({ details }) } = await this.launches(context);
    return generateScripts(this.startScripts, launchers, shorten, context);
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

  #planScripts(): PlannedScript<T>[] {
    return planScripts(
      this.startScripts,
      this.allLaunchers().map(({ applicationName }) => applicationName),
    );
  }

  /** Modes come from the plan, because a Windows host has no execute bit to read back. */
  #selectScripts(written: CopySpec): void {
    const modes = new Map(this.#planScripts().map(({ path, mode }) => [path, mode]));
    written.includeEmptyDirs = false;
    written.eachFile((file) => {
      if (modes.has(file.path) || file.path.endsWith(CLASSPATH_JAR_SUFFIX)) {
        file.mode = modes.get(file.path) ?? FILE_MODE;
      } else {
        file.exclude();
      }
    });
  }
}

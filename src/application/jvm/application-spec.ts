import { checkOptions, invalidSetting } from '../../checks/values.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { CopySpec } from '../../copy/copy-spec.js';
import type { FileSource } from '../../files/file-collection.js';
import type { FileContext } from '../../files/file-context.js';
import { warnOnce } from '../../files/warn-once.js';
import type { JavaAppStartScriptGenerationDetails } from '../../scripts/details.js';
import { UnixStartScriptGenerator, WindowsStartScriptGenerator } from '../../scripts/generators.js';
import { resolveOption, type LaunchOption } from '../../scripts/launch-argument.js';
import { checkJavaName, JAVA } from '../../scripts/java-launch.js';
import { checkOptionList } from '../../scripts/launch.js';
import { singleFile, type NamedFiles } from '../program/named-files.js';
import { COMMON_LAUNCHER_SETTINGS, ProgramDistributionSpec, type Launcher } from '../program/program-spec.js';
import type { Launches } from '../program/script-files.js';
import { StartScriptsSpec } from '../program/start-scripts-spec.js';
import type { Modularity, PlacedClasspath } from './classpath-layout.js';
import { ApplicationClasspathSpec } from './classpath-spec.js';
import { classpathJarOf, classpathShortener, fitsCommandLine, type OperatorsEntries } from './long-classpath.js';

/** A further launcher of a JVM application. */
export interface JavaLauncher extends Launcher {
  /** The class to start. */
  readonly mainClass?: string;
  /** The module to start. */
  readonly mainModule?: string;
  /** Options in place of the application's. */
  readonly defaultJvmOpts?: readonly LaunchOption[];
}

/** A launcher's settings, with what it takes from the application. */
interface JavaLauncherSettings {
  readonly mainClass: string | undefined;
  readonly mainModule: string | undefined;
  readonly defaultJvmOpts: readonly LaunchOption[];
}

const RULES: SettingRules<ApplicationDistributionSpec> = {
  owner: 'An application',
  refused: { classpath: 'classpath.from(…)' },
  parts: ({ classpath }) => ({ classpath }),
};

const LAUNCHER_SETTINGS = [...COMMON_LAUNCHER_SETTINGS, 'mainClass', 'mainModule', 'defaultJvmOpts'];

/**
 * A JVM application as a distribution: its jars, its start scripts and any other files.
 *
 * @example
 * ```ts
 * const app = new ApplicationDistributionSpec();
 * app.applicationName = 'greeter';
 * app.mainClass = 'com.example.Main';
 * app.classpath.from('libs/app.jar');
 * const entries = await app.entries({ dir: '/srv/greeter' });
 * ```
 */
export class ApplicationDistributionSpec extends ProgramDistributionSpec<JavaAppStartScriptGenerationDetails> {
  /** The class to start. With `mainModule`, it is needed only if the module names none. */
  mainClass: string | undefined;
  /** The module to start. The jars that are modules then go on the module path, and the rest on the classpath. */
  mainModule: string | undefined;
  /**
   * A jar to ship in the library folder and start with `-jar`, in place of a main class.
   * Its manifest then gives the classpath.
   */
  executableJar: FileSource | undefined;
  /** Options for the JVM, which come before the user's. A string arrives as written. */
  defaultJvmOpts: LaunchOption[] = [];
  /** A system property in which the scripts pass their launcher's name. */
  appNameSystemProperty: string | undefined;
  /** The jars, and what else is on the classpath. */
  readonly classpath = new ApplicationClasspathSpec();
  /** Further launchers over the same library folder. What one leaves out, it takes from the application. */
  launchers: JavaLauncher[] = [];

  /** Creates a spec with the default layout and generators. */
  constructor() {
    super(JAVA, new StartScriptsSpec(new UnixStartScriptGenerator(), new WindowsStartScriptGenerator()));
    guardSettings(this, ApplicationDistributionSpec, RULES, arguments.length);
  }

  /** @internal */
  override check(): void {
    super.check();
    this.classpath.check();
    if (this.appNameSystemProperty !== undefined) checkJavaName('appNameSystemProperty', this.appNameSystemProperty);
    for (const setting of ['mainClass', 'mainModule'] as const) {
      if (this.executableJar !== undefined && this[setting] !== undefined) {
        throw invalidSetting(setting, 'undefined while executableJar is set', this[setting]);
      }
    }
    for (const launcher of this.allLaunchers()) this.#checkLauncher(launcher);
  }

  /** @internal */
  override namedFiles(): NamedFiles {
    return { ...super.namedFiles(), executableJar: this.executableJar, classpath: this.classpath.files };
  }

  /** @internal */
  scriptSources(): FileSource[] {
    return [this.executableJar ?? [], this.classpath.files, this.classpath.additionalClasspath.sources];
  }

  /** @internal */
  async launches(context: FileContext): Promise<Launches<JavaAppStartScriptGenerationDetails>> {
    const placed = await this.#place(context);
    const launchers = this.allLaunchers().map((launcher) => this.#detailsOf(launcher, placed));
    if (launchers.some(hasNothingToLoad)) {
      context.logger.warn(
        `The classpath of '${this.applicationName}' is empty, so Java will look for the main class in the caller's ` +
          'folder. Add jars with classpath.from().',
      );
    }
    return { launchers, shorten: classpathShortener(placed, this.#operatorsEntries()) };
  }

  /** @internal */
  async programLayout(context: FileContext): Promise<CopySpec> {
    const placed = await this.#place(context);
    const launchers = this.allLaunchers();
    const startingJar = launchers.filter((launcher) => this.#startsJar(launcher));
    if (startingJar.length > 0) {
      const { doubtsAboutManifest } = await import('./executable-jar.js');
      const hasOtherUsers = startingJar.length < launchers.length;
      warnOnce(
        context,
        await doubtsAboutManifest({ placed, hasOtherUsers, otherPaths: this.otherPaths(context) }, context),
      );
    }
    return placed.layout;
  }

  /** @internal */
  protected get hasEntryPoint(): boolean {
    return (this.mainClass ?? this.mainModule ?? this.executableJar) !== undefined;
  }

  /** @internal */
  protected override companionOf(unixScriptPath: string): string {
    return classpathJarOf(unixScriptPath);
  }

  #checkLauncher(launcher: JavaLauncher): void {
    checkOptions(`The launcher '${launcher.applicationName}'`, launcher, LAUNCHER_SETTINGS);
    const { mainClass, mainModule, defaultJvmOpts } = this.#settingsOf(launcher);
    checkOptionList(this.settingOf(launcher, 'defaultJvmOpts'), defaultJvmOpts);
    if (mainModule !== undefined) checkJavaName(this.settingOf(launcher, 'mainModule'), mainModule);

    const needsMainClass = mainModule === undefined && this.executableJar === undefined;
    if (needsMainClass || mainClass !== undefined) checkMainClass(this.settingOf(launcher, 'mainClass'), mainClass);
  }

  #detailsOf(launcher: JavaLauncher, placed: PlacedClasspath): JavaAppStartScriptGenerationDetails {
    const { libraries, plain, additional } = placed;
    const { leading, trailing } = this.#operatorsEntries();
    const details = this.#detailsWith(launcher, []);
    if (this.#startsJar(launcher)) {
      refuseClasspath({ leadingEntries: leading, additionalClasspath: additional, trailingEntries: trailing });
      return { ...details, executableJar: libraries[0] };
    }

    const { mainModule } = this.#settingsOf(launcher);
    const jars = mainModule === undefined ? libraries : [...plain];
    const classpath = [...leading, ...jars, ...additional, ...trailing];
    if (mainModule === undefined) return { ...details, classpath };
    return { ...details, classpath, mainModule, modulePath: libraries.filter((path) => !plain.has(path)) };
  }

  #detailsWith(launcher: JavaLauncher, classpath: readonly string[]): JavaAppStartScriptGenerationDetails {
    const { mainClass, defaultJvmOpts } = this.#settingsOf(launcher);
    return {
      ...this.commonDetails(launcher),
      mainClassName: mainClass ?? '',
      defaultJvmOpts: [...defaultJvmOpts],
      appNameSystemProperty: this.appNameSystemProperty,
      classpath,
    };
  }

  #startsJar(launcher: JavaLauncher): boolean {
    const { mainClass, mainModule } = this.#settingsOf(launcher);
    return mainClass === undefined && mainModule === undefined;
  }

  #operatorsEntries(): OperatorsEntries {
    const { classpath } = this;
    return {
      leading: classpath.operatorsEntries('leadingEntries'),
      trailing: classpath.operatorsEntries('trailingEntries'),
    };
  }

  #settingsOf({ mainClass, mainModule, defaultJvmOpts = this.defaultJvmOpts }: JavaLauncher): JavaLauncherSettings {
    // The application's class does not belong to a launcher's own module.
    return {
      mainClass: mainClass ?? (mainModule === undefined ? this.mainClass : undefined),
      mainModule: mainModule ?? this.mainModule,
      defaultJvmOpts,
    };
  }

  async #place(context: FileContext): Promise<PlacedClasspath> {
    const { executableJar } = this;
    const leadingJar =
      executableJar === undefined ? undefined : await singleFile(context, 'executableJar', executableJar);
    return this.classpath.place(context, { leadingJar, modularity: this.#modularity() });
  }

  #modularity(): Modularity | undefined {
    const modular = this.allLaunchers().filter((launcher) => this.#settingsOf(launcher).mainModule !== undefined);
    if (modular.length === 0) return undefined;

    const { leading, trailing } = this.#operatorsEntries();
    const fits = (paths: readonly string[]): boolean =>
      modular
        .map((launcher) => this.#detailsWith(launcher, [...leading, ...paths, ...trailing]))
        .every((details) => this.startScripts.platforms.every((platform) => fitsCommandLine(details, platform)));
    return { wanted: modular.flatMap((launcher) => modulesWantedBy(this.#settingsOf(launcher))), fits };
  }
}

function modulesWantedBy({ mainModule, defaultJvmOpts }: JavaLauncherSettings): string[] {
  const options = defaultJvmOpts.map((option) => resolveOption(option, { appHome: '' })).join(' ');
  const added = Array.from(options.matchAll(/--add-modules[= ](\S+)/g), ([, names]) => names!.split(','));
  return [mainModule!, ...added.flat()];
}

/** It is given the entries of each setting. */
function refuseClasspath(settings: Record<string, readonly string[]>): void {
  for (const [setting, [first]] of Object.entries(settings)) {
    if (first === undefined) continue;
    throw new SlipwayError(
      'INVALID_SETTING',
      `Java ignores the classpath of an executableJar, so classpath.${setting} ('${first}') ` +
        'would have no effect. Set mainClass instead.',
    );
  }
}

function hasNothingToLoad({ classpath, mainModule, executableJar }: JavaAppStartScriptGenerationDetails): boolean {
  return classpath.length === 0 && mainModule === undefined && executableJar === undefined;
}

/** Also refuses a class's file, and a class with arguments, which would fail only at launch. */
function checkMainClass(setting: string, name: string | undefined): void {
  if (/\s|\.class$/.test(checkJavaName(setting, name))) {
    throw invalidSetting(setting, "the name of a class, such as 'com.example.Main'", name);
  }
}

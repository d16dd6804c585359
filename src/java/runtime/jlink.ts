import { join } from 'node:path';
import { findJavaTool, readRelease } from '../../builtins/processes/java-tools.js';
import { flatArguments, type Argument } from '../../builtins/processes/process-task.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { invalidSetting, isList } from '../../checks/values.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { FileCollection } from '../../files/file-collection.js';
import { valueOf, type Lazy } from '../../files/lazy.js';
import { perStage } from '../../tasks/per-run.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { settingOf } from '../../tasks/task-settings.js';
import { Task } from '../../tasks/task.js';
import { existingPaths } from '../tools/existing-paths.js';
import { javaHomeOf, toolVersion } from '../tools/jdk.js';
import { OwnFolder } from '../tools/own-folder.js';
import { codeOfApplications } from './application-code.js';
import { modulesUsedBy, runJdkTool } from './jdk-modules.js';

const RULES: SettingRules<Jlink> = {
  refused: { classpath: 'classpath.from(…)' },
  guesses: {
    addModules: 'modules',
    options: 'args',
    output: 'destinationDir',
    outputDir: 'destinationDir',
    imageDir: 'destinationDir',
    jdk: 'javaHome',
  },
};

const MODULE_NAME = /^[^\s,@-][^\s,]*$/;

/**
 * Makes a Java runtime that holds only some of the JDK's modules, with `jlink`.
 *
 * @example
 * ```ts
 * app.bundledRuntime = project.tasks.register('runtime', Jlink);
 * ```
 */
export class Jlink extends Task {
  /**
   * The modules to link, such as `['java.base', 'java.sql']`. By default they are those that `jdeps` finds the code to
   * use. It does not see what is loaded by name, such as `jdk.localedata`: add that with `--add-modules` in `args`.
   */
  modules: Lazy<readonly string[] | undefined>;
  /** The jars and class folders for `jdeps`. By default they are those of the applications that bundle this runtime. */
  readonly classpath = new FileCollection();
  /** The folder of the runtime, which is emptied first; by default `build/<name of the task>`. */
  destinationDir: Lazy<string> = () => join(this.project?.buildDir ?? 'build', this.name);
  /** The JDK to use; by default that of `JAVA_HOME`, else the one on the `PATH`. */
  javaHome: Lazy<string | undefined>;
  /** Further options for `jlink`, such as `--strip-debug`. */
  args: Argument[] = [];

  readonly #code = new FileCollection(() => (this.#givenModules() ? [] : this.#codeToAnalyse()));
  readonly #destination = new OwnFolder(this, 'destinationDir', () => this.destinationDir, [this.#code]);
  readonly #args = perStage((context) => flatArguments(context, 'args', this.args));

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    this.inputs
      .contents(this.#code)
      .property('modules', () => this.#givenModules())
      .property('args', this.#args.forInputs)
      .property('JDK', async (context) => {
        const jlink = await findJavaTool(context, 'jlink', javaHomeOf(this));
        return (await readRelease(context, jlink)) ?? toolVersion(context, 'java', javaHomeOf(this));
      });
    guardSettings(this, Jlink, RULES, arguments.length);
  }

  /** Runs `jlink`. */
  protected override async action(context: TaskContext): Promise<void> {
    const javaHome = javaHomeOf(this);
    const modules = this.#givenModules() ?? (await modulesUsedBy(context, await this.#existingCode(context), javaHome));
    context.logger.info(`Linking ${modules.join(', ')}.`);

    // The tool refuses a folder that exists.
    const output = await this.#destination.empty(context);
    await context.fs.remove(output);
    const args = ['--add-modules', modules.join(','), '--no-header-files', '--no-man-pages', '--output', output];
    await runJdkTool(context, 'jlink', [...args, ...(await this.#args.forAction(context))], javaHome);
  }

  #givenModules(): readonly string[] | undefined {
    const modules = valueOf(this.modules);
    if (modules === undefined) return undefined;
    const isName = (name: unknown): boolean => typeof name === 'string' && MODULE_NAME.test(name);
    if (isList(modules) && modules.length > 0 && modules.every(isName)) return modules;
    throw invalidSetting(settingOf(this, 'modules'), "a list of names, such as ['java.base'], or undefined", modules);
  }

  #codeToAnalyse(): FileCollection {
    return this.classpath.isEmpty ? codeOfApplications(this) : this.classpath;
  }

  async #existingCode(context: TaskContext): Promise<string[]> {
    const paths = await existingPaths(context, this.#code);
    if (paths.length > 0) return paths;
    throw new SlipwayError(
      'MISSING_INPUT',
      `Task '${this.path}' has no code in which to find the modules. ` +
        "Make it an application's bundledRuntime, add jars with classpath.from(), or set modules.",
    );
  }
}

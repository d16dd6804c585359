import { resolve } from 'node:path';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { invalidSetting } from '../../checks/values.js';
import { FileCollection } from '../../files/file-collection.js';
import { compute, perStage, type Computed } from '../../tasks/per-run.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { checkText, settingOf, textRecord, type SettingValue } from '../../tasks/task-settings.js';
import type { CommandLine } from './command-line.js';
import { findJavaTool, joinSearchPath, readRelease } from './java-tools.js';
import { jvmArguments } from './jvm-arguments.js';
import { flatArguments, ProcessTask, type Argument } from './process-task.js';

const RULES: SettingRules<JavaExec> = {
  refused: { classpath: 'classpath.from(…)', modulePath: 'modulePath.from(…)' },
  guesses: {
    main: 'mainClass',
    mainClassName: 'mainClass',
    jar: 'executableJar',
    classPath: 'classpath.from(…)',
    executable: 'javaHome',
    javaLauncher: 'javaHome',
    jvmOptions: 'jvmArgs',
    maxHeapSize: "jvmArgs, with '-Xmx…'",
    minHeapSize: "jvmArgs, with '-Xms…'",
    enableAssertions: "jvmArgs, with '-ea'",
  },
};

/**
 * Runs a Java program in a JVM of its own. The classpath may be longer than a command line.
 *
 * @example
 * ```ts
 * project.tasks.register('migrate', JavaExec, (java) => {
 *   java.classpath.from('libs/app.jar');
 *   java.mainClass = 'com.example.Migrate';
 *   java.args = ['--dry-run'];
 * });
 * ```
 */
export class JavaExec extends ProcessTask {
  /** The class to start. With `mainModule`, it is needed only if the module names none. */
  mainClass: Computed<string | undefined>;
  /** The module to start, from `modulePath`. */
  mainModule: Computed<string | undefined>;
  /** A jar to start by its manifest, in place of a main class and a class path. */
  executableJar: Computed<string | undefined>;
  /** Jars and class folders, in order. A task among them becomes a dependency. */
  readonly classpath = new FileCollection();
  /** Modules, or folders of them. */
  readonly modulePath = new FileCollection();
  /** Options for the JVM, such as `-Xmx256m`. */
  jvmArgs: Argument[] = [];
  /** Passed as `-Dname=value`, after `jvmArgs`. */
  systemProperties: Record<string, SettingValue> = {};
  /** The JDK or runtime to use; by default that of `JAVA_HOME`, else the `java` on the `PATH`. */
  javaHome: Computed<string | undefined>;

  readonly #launch = perStage(async (context) => {
    const { main, jar } = await this.#entryPoint(context);
    const java = await findJavaTool(context, 'java', await this.#optionalText('javaHome', context));
    return { java, options: await jvmOptions(context, this), main, jar };
  });

  /** Creates the task, with its settings declared as inputs. */
  constructor(name: string) {
    super(name);
    const { forInputs } = this.#launch;
    const jarFile = FileCollection.deferred(async (context) => {
      const { jar } = await forInputs(context);
      return jar === undefined ? [] : [jar];
    });
    this.inputs
      .contents(this.classpath)
      .contents(this.modulePath)
      .contents(jarFile)
      .setting('main', async (context) => (await forInputs(context)).main)
      .setting('jvmArgs', async (context) => (await forInputs(context)).options)
      .setting('java', async (context) => {
        const { java } = await forInputs(context);
        return (await readRelease(context, java)) ?? context.fs.realpath(java).catch(() => java);
      });
    guardSettings(this, JavaExec, RULES, arguments.length);
  }

  /** @internal */
  protected override async commandFor(context: TaskContext, args: string[]): Promise<CommandLine> {
    const { java, options, jar, main } = await this.#launch.forAction(context);
    const classpath = await this.classpath.paths(context);
    if (jar !== undefined && classpath.length > 0) {
      const expected = 'empty while executableJar is set, because Java would ignore it';
      throw invalidSetting(settingOf(this, 'classpath'), expected, joinSearchPath(context, classpath));
    }
    const modules = await this.modulePath.paths(context);
    const modulePath = modules.length > 0 ? ['--module-path', joinSearchPath(context, modules)] : [];

    const jvmArgs = await jvmArguments(context, java, { options: [...options, ...modulePath], classpath });
    const entryPoint = jar === undefined ? main : ['-jar', jar];
    return { command: java, args: [...jvmArgs, ...entryPoint, ...args] };
  }

  /** What to start: a jar, or else the arguments that name a class or module. */
  async #entryPoint(context: TaskContext): Promise<{ main: string[]; jar?: string }> {
    const mainClass = await this.#optionalText('mainClass', context);
    const mainModule = await this.#optionalText('mainModule', context);
    const jar = await this.#optionalText('executableJar', context);

    if (jar !== undefined) {
      if (mainClass === undefined && mainModule === undefined) return { main: [], jar: resolve(context.dir, jar) };
      throw invalidSetting(settingOf(this, 'executableJar'), 'undefined while mainClass or mainModule is set', jar);
    }
    if (mainClass === undefined && mainModule !== undefined) return { main: ['--module', mainModule] };

    // Java would take a name with such a start for an option or an argument file.
    if (mainClass === undefined || /^[-@]/.test(mainClass)) {
      const expected = 'the name of a class, unless mainModule or executableJar is set';
      throw invalidSetting(settingOf(this, 'mainClass'), expected, mainClass);
    }
    return { main: mainModule === undefined ? [mainClass] : ['--module', `${mainModule}/${mainClass}`] };
  }

  async #optionalText(
    name: 'mainClass' | 'mainModule' | 'executableJar' | 'javaHome',
    context: TaskContext,
  ): Promise<string | undefined> {
    const value = await compute(this[name], context);
    return value === undefined ? undefined : checkText(this, name, value);
  }
}

export async function jvmOptions(
  context: TaskContext,
  { jvmArgs, systemProperties }: Pick<JavaExec, 'jvmArgs' | 'systemProperties'>,
): Promise<string[]> {
  const properties = textRecord(context.task, 'systemProperties', systemProperties)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `-D${key}=${value}`);
  return [...(await flatArguments(context, 'jvmArgs', jvmArgs)), ...properties];
}

import { resolve } from 'node:path';
import { invalidSetting } from '../../checks/values.js';
import { refuseAssignments } from '../../checks/settings-guards.js';
import { FileCollection } from '../../files/file-collection.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { findJavaTool, joinSearchPath, readRelease, withArgumentFile } from './java-tools.js';
import { compute, perStage, type Computed } from '../../tasks/per-run.js';
import { flatArguments, ProcessTask, type Argument, type CommandLine } from './process-task.js';
import { checkText, settingOf, textRecord, type SettingValue } from '../../tasks/task-settings.js';

/**
 * Runs a Java program in a JVM of its own. A command line that is too long goes through an argument file.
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
    const text = async (
      name: 'mainClass' | 'mainModule' | 'executableJar' | 'javaHome',
    ): Promise<string | undefined> => {
      const value = await compute(this[name], context);
      return value === undefined ? value : checkText(this, name, value);
    };
    const [mainClass, mainModule, jar] = [
      await text('mainClass'),
      await text('mainModule'),
      await text('executableJar'),
    ];
    if (jar !== undefined && (mainClass ?? mainModule) !== undefined) {
      throw invalidSetting(settingOf(this, 'executableJar'), 'undefined while mainClass or mainModule is set', jar);
    }
    if (/^[-@]/.test(mainClass ?? '') || (mainClass ?? mainModule ?? jar) === undefined) {
      throw invalidSetting(
        settingOf(this, 'mainClass'),
        'the name of a class, unless mainModule or executableJar is set',
        mainClass,
      );
    }
    return {
      java: await findJavaTool(context, 'java', await text('javaHome')),
      options: await jvmOptions(context, this),
      jar: jar && resolve(context.dir, jar),
      main:
        mainModule === undefined
          ? [mainClass ?? []].flat()
          : ['--module', [mainModule, mainClass ?? []].flat().join('/')],
    };
  });

  /** Creates the task, with its settings declared as inputs. */
  constructor(name: string) {
    super(name);
    refuseAssignments(this, { classpath: 'classpath.from(…)', modulePath: 'modulePath.from(…)' });
    const { forInputs } = this.#launch;
    this.inputs
      .files(this.classpath)
      .files(this.modulePath)
      .files(FileCollection.deferred(async (context) => [(await forInputs(context)).jar ?? []].flat()))
      .property('main', async (context) => (await forInputs(context)).main)
      .property('jvmArgs', async (context) => (await forInputs(context)).options)
      .property('java', async (context) => {
        const { java } = await forInputs(context);
        return (await readRelease(context, java)) ?? context.fs.realpath(java).catch(() => java);
      });
  }

  /** @internal */
  protected override async commandFor(context: TaskContext, args: string[]): Promise<CommandLine> {
    const { java, options, jar, main } = await this.#launch.forAction(context);
    const searchPath = async (option: string, files: FileCollection): Promise<string[]> => {
      const paths = await files.paths(context);
      return paths.length > 0 ? [option, joinSearchPath(context, paths)] : [];
    };
    const classpath = await searchPath('-classpath', this.classpath);
    if (jar !== undefined && classpath.length > 0) {
      throw invalidSetting(
        settingOf(this, 'classpath'),
        'empty while executableJar is set, because Java would ignore it',
        classpath[1],
      );
    }
    const paths = [...(await searchPath('--module-path', this.modulePath)), ...classpath];
    return {
      command: java,
      args: [
        ...(await withArgumentFile(context, [...options, ...paths])),
        ...(jar === undefined ? main : ['-jar', jar]),
        ...args,
      ],
    };
  }
}

export async function jvmOptions(
  context: TaskContext,
  { jvmArgs, systemProperties }: Pick<JavaExec, 'jvmArgs' | 'systemProperties'>,
): Promise<string[]> {
  const properties = textRecord(context.task, 'systemProperties', systemProperties).flatMap(([key, value]) =>
    value === undefined ? [] : `-D${key}=${value}`,
  );
  return [...(await flatArguments(context, 'jvmArgs', jvmArgs)), ...properties];
}

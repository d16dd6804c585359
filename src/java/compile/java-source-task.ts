import { join } from 'node:path';
import { flatArguments, type Argument } from '../../builtins/processes/process-task.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { invalidSetting } from '../../checks/values.js';
import { FileCollection } from '../../files/file-collection.js';
import { valueOf, type Lazy } from '../../files/lazy.js';
import { perStage, type PerStage } from '../../tasks/per-run.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { checkText, settingOf } from '../../tasks/task-settings.js';
import type { InputView } from '../../tasks/task-state.js';
import { Task } from '../../tasks/task.js';
import { javaHomeOf, toolVersion } from '../tools/jdk.js';
import { OwnFolder } from '../tools/own-folder.js';
import { searchPathOptions } from './search-paths.js';
import { runSourceTool, type SourceTool, type ToolRun } from './source-tool.js';

const OLDEST_RELEASE = 6;

const RULES: SettingRules<JavaSourceTask> = {
  refused: { source: 'source.from(…)', classpath: 'classpath.from(…)', destination: 'destinationDir' },
  guesses: {
    sources: 'source.from(…)',
    src: 'source.from(…)',
    srcDir: 'source.from(…)',
    srcDirs: 'source.from(…)',
    includes: 'source.from(files.matching(…))',
    excludes: 'source.from(files.matching(…))',
    classPath: 'classpath.from(…)',
    modulePath: 'classpath.from(…)',
    destinationDirectory: 'destinationDir',
    outDir: 'destinationDir',
    outputDir: 'destinationDir',
    options: 'args, release or encoding',
    target: 'release',
    charset: 'encoding',
    jdk: 'javaHome',
    toolchain: 'javaHome',
    jvmArgs: "args, with '-J…'",
  },
};

/**
 * What `JavaCompile` and `Javadoc` share: a tool of the JDK reads Java sources and fills a folder, which holds nothing
 * else. The task is cacheable. With a `module-info.java` among the sources, the modules on the classpath go on the
 * module path.
 */
export abstract class JavaSourceTask extends Task {
  /** The source files, or folders of them. Without any, the outcome is `'NO-SOURCE'`. */
  readonly source = new FileCollection();
  /** Jars and class folders, in order. */
  readonly classpath = new FileCollection();
  /** The folder for the results; by default `build/<name of the task>`. */
  destinationDir: Lazy<string> = () => join(this.project?.buildDir ?? 'build', this.name);
  /** The Java release to compile for, such as 17; by default that of the JDK. */
  release: Lazy<number | undefined>;
  /** The encoding of the sources; by default UTF-8. */
  encoding: Lazy<string | undefined>;
  /** The JDK to use; by default that of `JAVA_HOME`, else the one on the `PATH`. */
  javaHome: Lazy<string | undefined>;
  /** Further options for the tool, such as `-Xlint:all` or `-J-Xmx1g`. Declare any file that they name as an input. */
  args: Argument[] = [];

  readonly #destination = new OwnFolder(this, 'destinationDir', () => this.destinationDir, [
    this.source,
    this.classpath,
  ]);
  readonly #sourceFiles = this.source.matching({ include: ['**/*.java'] });
  readonly #options = perStage((context) => this.#readOptions(context));

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    this.inputs
      .sources(this.#sourceFiles)
      .viewed(this.classpath, async (context) => this.viewOfClasspath?.(context))
      .property('options', this.#options.forInputs)
      .property('JDK', (context) => toolVersion(context, 'javac', javaHomeOf(this)))
      .property('options in the environment', ({ environment: { variables } }) => [
        variables.JDK_JAVAC_OPTIONS,
        variables.JDK_JAVADOC_OPTIONS,
      ]);
    this.outputs.cacheIf(() => true);
    guardSettings(this, JavaSourceTask, RULES);
  }

  /** The path that `destinationDir` stands for. @internal */
  get destinationPath(): string {
    return this.#destination.path;
  }

  /** What counts of the classpath, if not all of its bytes. @internal */
  protected viewOfClasspath?(context: TaskContext): Promise<InputView | undefined>;

  /** @internal */
  protected sourceFiles(context: TaskContext): Promise<string[]> {
    return this.#sourceFiles.paths(context);
  }

  /** The encoding, the release and the user's arguments. @internal */
  protected get userOptions(): PerStage<string[]> {
    return this.#options;
  }

  /** Runs the tool on all sources, with its own options before the user's. @internal */
  protected async runTool(context: TaskContext, tool: SourceTool, ownOptions: readonly string[]): Promise<void> {
    const sources = await this.sourceFiles(context);
    const searchPaths = await searchPathOptions(context, this.classpath, sources);
    const options = [...ownOptions, ...searchPaths, '-d', await this.#destination.empty(context)];
    await this.runToolOn(context, { tool, options, sources });
  }

  /** @internal */
  protected async runToolOn(context: TaskContext, run: Omit<ToolRun, 'javaHome'>): Promise<void> {
    const options = [...run.options, ...(await this.#options.forAction(context))];
    await runSourceTool(context, { ...run, options, javaHome: javaHomeOf(this) });
  }

  async #readOptions(context: TaskContext): Promise<string[]> {
    const releaseOptions = this.#releaseOptions();
    const encoding = checkText(this, 'encoding', valueOf(this.encoding) ?? 'UTF-8');
    const args = await flatArguments(context, 'args', this.args);
    return ['-encoding', encoding, ...releaseOptions, ...args];
  }

  #releaseOptions(): string[] {
    const release = valueOf(this.release);
    if (release === undefined) return [];
    if (!Number.isInteger(release) || release < OLDEST_RELEASE) {
      throw invalidSetting(settingOf(this, 'release'), 'the number of a Java release, such as 8 or 17', release);
    }
    return ['--release', String(release)];
  }
}

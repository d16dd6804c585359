import { basename, join } from 'node:path';
import { findJavaTool, joinSearchPath, withArgumentFile } from '../../builtins/processes/java-tools.js';
import { perStage } from '../../tasks/per-run.js';
import { flatArguments, type Argument } from '../../builtins/processes/process-task.js';
import { runProcess } from '../../builtins/processes/run-process.js';
import { checkText, settingOf } from '../../tasks/task-settings.js';
import { invalidSetting } from '../../checks/values.js';
import { refuseAssignments } from '../../checks/settings-guards.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { FileCollection } from '../../files/file-collection.js';
import { valueOf, type Lazy } from '../../files/lazy.js';
import { isWithin, relativePath } from '../../files/paths.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { Task } from '../../tasks/task.js';
import { toolVersion } from '../tools/jdk.js';
import { modulesAmong } from '../jars/module-path.js';
import { OwnFolder } from '../tools/own-folder.js';

/** A tool's run is too short to gain from the optimising compiler or a parallel collector. Its messages are read as UTF-8. */
const TOOL_JVM_OPTIONS = [
  '-J-XX:TieredStopAtLevel=1',
  '-J-Dfile.encoding=UTF-8',
  '-J-Dstdout.encoding=UTF-8',
  '-J-Dstderr.encoding=UTF-8',
  '-J-Dsun.stdout.encoding=UTF-8',
  '-J-Dsun.stderr.encoding=UTF-8',
];

/**
 * What `JavaCompile` and `Javadoc` share: a tool of the JDK reads Java sources and fills a folder, which is emptied first.
 * The task is cacheable. With a `module-info.java` among the sources, the modules on the classpath go on the module path.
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

  /** @internal */
  protected readonly destination = new OwnFolder(this, 'destinationDir', () => this.destinationDir, [
    this.source,
    this.classpath,
  ]);
  readonly #sourceFiles = this.source.matching({ include: ['**/*.java'] });
  readonly #options = perStage(async (context) => {
    const release = valueOf(this.release);
    if (release !== undefined && !(Number.isInteger(release) && release >= 6)) {
      throw invalidSetting(settingOf(this, 'release'), 'the number of a Java release, such as 8 or 17', release);
    }
    return [
      '-encoding',
      checkText(this, 'encoding', valueOf(this.encoding) ?? 'UTF-8'),
      ...(release === undefined ? [] : ['--release', String(release)]),
      ...(await flatArguments(context, 'args', this.args)),
    ];
  });

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    refuseAssignments(this, { source: 'source.from(…)', classpath: 'classpath.from(…)' });
    this.inputs
      .sources(this.#sourceFiles)
      .files(this.classpath)
      .property('options', this.#options.forInputs)
      .property('JDK', (context) => toolVersion(context, 'javac', valueOf(this.javaHome)))
      .property('options in the environment', ({ environment: { variables } }) => [
        variables.JDK_JAVAC_OPTIONS,
        variables.JDK_JAVADOC_OPTIONS,
      ]);
    this.outputs.cacheIf(() => true);
  }

  /** Runs the tool with its own options before the user's. What it prints becomes the failure's message, or a warning. @internal */
  protected async runTool(
    context: TaskContext,
    tool: 'javac' | 'javadoc',
    ownOptions: readonly string[],
  ): Promise<void> {
    const sources = await this.#sourceFiles.paths(context);
    const options = [
      ...ownOptions,
      ...(await this.#searchPaths(context, sources)),
      '-d',
      await this.destination.empty(context),
      ...(await this.#options.forAction(context)),
    ];
    // Relative names keep the diagnostics short. One that starts with a hyphen or @ would not be read as a file.
    const names = sources.map((path) =>
      isWithin(context.dir, path) ? relativePath(context.dir, path).replace(/^[-@]/, './$&') : path,
    );
    // An argument file can hold neither options for the JVM nor another argument file.
    const isDirect = (option: string): boolean => /^(-J|@)/.test(option);
    const args = [
      ...TOOL_JVM_OPTIONS,
      ...options.filter(isDirect),
      ...(await withArgumentFile(context, [...options.filter((option) => !isDirect(option)), ...names])),
    ];
    const lines: string[] = [];
    const command = await findJavaTool(context, tool, valueOf(this.javaHome));
    const exitCode = await runProcess(context, {
      command,
      args,
      environment: { CLASSPATH: undefined },
      ignoreExitValue: true,
      onOutput: (line) => lines.push(line),
    });
    const output = lines
      .filter((line) => !line.startsWith('Picked up '))
      .join('\n')
      .trimEnd();
    // Some versions of javac report undecodable bytes as an error, and then succeed with garbled text.
    const isGarbled = output.includes('error: unmappable character');
    if (exitCode !== 0 || isGarbled) {
      throw new SlipwayError(
        'COMPILATION_FAILED',
        `${tool} failed:\n${output || `exit code ${exitCode}`}${encodingHint(output)}`,
      );
    }
    if (output) context.logger.warn(output);
  }

  async #searchPaths(context: TaskContext, sources: readonly string[]): Promise<string[]> {
    const { fs } = context;
    const paths: string[] = [];
    for (const path of await this.classpath.paths(context)) if (await fs.stat(path)) paths.push(path);
    const moduleInfo = sources.find((path) => basename(path) === 'module-info.java');
    const modules = moduleInfo === undefined ? [] : await modulesAmong(context, paths, await fs.readText(moduleInfo));
    const rest = paths.filter((path) => !modules.includes(path));
    // Given no paths, the tools search the working folder for classes, and the class path for sources.
    const nothing = join(await context.temporaryDir(), 'empty');
    await fs.mkdir(nothing);
    return [
      ...['-classpath', joinSearchPath(context, rest.length > 0 ? rest : [nothing])],
      ...(modules.length > 0 ? ['--module-path', joinSearchPath(context, modules)] : []),
      ...(moduleInfo === undefined ? ['-sourcepath', nothing] : []),
    ];
  }
}

function encodingHint(output: string): string {
  if (output.includes("'\\ufeff'")) {
    return '\nA source starts with a byte-order mark, which Java does not allow. Save it as UTF-8 without one.';
  }
  return /unmappable character|'\\u0000'/.test(output)
    ? "\nA source is not in the expected encoding. Convert it, or set 'encoding'."
    : '';
}

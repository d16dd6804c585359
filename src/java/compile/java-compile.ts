import { join, resolve } from 'node:path';
import { joinSearchPath } from '../../builtins/processes/java-tools.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { show } from '../../errors/describe.js';
import { FileCollection } from '../../files/file-collection.js';
import type { Lazy } from '../../files/lazy.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { stateOf, type InputView } from '../../tasks/task-state.js';
import { OwnFolder } from '../tools/own-folder.js';
import { classpathView } from './classpath-view.js';
import { JavaSourceTask } from './java-source-task.js';
import { firstUnusualOption } from './plain-options.js';
import { changedAmong, Doubt, recompile } from './recompile.js';
import { searchPathOptions } from './search-paths.js';

/**
 * Compiles Java sources with `javac`. After an edit that leaves the signatures, constants and annotations as they were,
 * only the edited sources are compiled. In any doubt all are, so the classes are always those of a clean build.
 *
 * @example
 * ```ts
 * project.tasks.configureEach(JavaCompile, (javac) => javac.args.push('-Xlint:all', '-Werror'));
 * ```
 */
export class JavaCompile extends JavaSourceTask {
  /** Where annotation processors are looked for. If it is empty, none runs. */
  readonly processorPath = new FileCollection();
  /** The folder for the sources that annotation processors write. It is emptied first. */
  generatedSourcesDir: Lazy<string> = () => join(this.project?.buildDir ?? 'build', 'generated', this.name);

  readonly #generated = new OwnFolder(this, 'generatedSourcesDir', () => this.generatedSourcesDir, [this.source]);
  #sourceSets: object | undefined;

  static readonly #rules: SettingRules<JavaCompile> = {
    refused: {
      compilerArgs: 'args',
      sourceCompatibility: 'release',
      targetCompatibility: 'release',
      destinationDirectory: 'destinationDir',
      classesDir: 'destinationDir',
      annotationProcessorPath: 'processorPath',
      processorPath: 'processorPath.from(…)',
    },
    guesses: { javaCompiler: 'javaHome', generatedSourceOutputDirectory: 'generatedSourcesDir' },
    parts: (task) => ({ sourceSets: task.#sourceSets }),
  };

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    this.inputs.contents(this.processorPath);
    this.outputs.outlastFailures();
    guardSettings(this, JavaCompile, JavaCompile.#rules, arguments.length);
  }

  /** A warning needs a task, so one of each project gives those about its source sets. @internal */
  warnOfSlipsIn(sourceSets: object): void {
    this.#sourceSets = sourceSets;
  }

  /** @internal */
  protected override async viewOfClasspath(context: TaskContext): Promise<InputView | undefined> {
    const options = await this.userOptions.forInputs(context);
    return (await this.#whyUnpredictable(context, options)) === undefined ? classpathView(context) : undefined;
  }

  /** Runs `javac`. */
  protected override async action(context: TaskContext): Promise<void> {
    try {
      await this.#compileChanges(context);
    } catch (error) {
      if (!(error instanceof Doubt)) throw error;
      context.logger.info(`All sources are compiled, because ${error.message}.`);
      await this.#compileAll(context);
    }
  }

  async #compileAll(context: TaskContext): Promise<void> {
    const processing = await this.#processingOptions(context);
    const generatedSources = await this.#generated.empty(context);
    await this.runTool(context, 'javac', [...this.#basicOptions(), ...processing, '-s', generatedSources]);
  }

  async #compileChanges(context: TaskContext): Promise<void> {
    const reason = await this.#whyUnpredictable(context, await this.userOptions.forAction(context));
    if (reason !== undefined) throw new Doubt(reason);
    const sources = await this.sourceFiles(context);
    const changed = await changedAmong(context, sources);

    const destination = resolve(context.dir, this.destinationPath);
    const searchPaths = await searchPathOptions(context, new FileCollection([destination, this.classpath]), sources);
    const basicOptions = [...this.#basicOptions(), '-proc:none', ...searchPaths];
    await recompile(context, {
      destination,
      sources,
      changed,
      compile: ({ options, ...run }) =>
        this.runToolOn(context, { ...run, tool: 'javac', options: [...basicOptions, ...options] }),
    });
    context.logger.info(`Compiled ${changed.length} of ${sources.length} sources.`);
  }

  /** Why the classes may depend on more than the sources and what the classpath offers, if they may. */
  async #whyUnpredictable(context: TaskContext, options: readonly string[]): Promise<string | undefined> {
    if ((await this.processorPath.paths(context)).length > 0) return 'annotation processors run';
    if (context.environment.variables.JDK_JAVAC_OPTIONS) return 'JDK_JAVAC_OPTIONS is set';
    const option = firstUnusualOption(options);
    if (option !== undefined) return `the effect of the option ${show(option)} is not known`;

    const isPlain = stateOf(this).actions.length === 1 && this.action === JavaCompile.prototype.action;
    return isPlain ? undefined : 'further actions may change the classes';
  }

  async #processingOptions(context: TaskContext): Promise<string[]> {
    const processors = await this.processorPath.paths(context);
    return processors.length > 0 ? ['-processorpath', joinSearchPath(context, processors)] : ['-proc:none'];
  }

  /** All debugging information is written, unless the user chooses some. */
  #basicOptions(): string[] {
    const isChosen = this.args.some((arg) => typeof arg === 'string' && arg.startsWith('-g:'));
    return isChosen ? ['-implicit:none'] : ['-implicit:none', '-g'];
  }
}

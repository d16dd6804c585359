import { join } from 'node:path';
import { joinSearchPath } from '../../builtins/processes/java-tools.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { FileCollection } from '../../files/file-collection.js';
import type { Lazy } from '../../files/lazy.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { OwnFolder } from '../tools/own-folder.js';
import { JavaSourceTask } from './java-source-task.js';

/**
 * Compiles Java sources with `javac`. Any change compiles them all, so a deleted source leaves no class behind.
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
    guardSettings(this, JavaCompile, JavaCompile.#rules, arguments.length);
  }

  /** A warning needs a task, so one of each project gives those about its source sets. @internal */
  warnOfSlipsIn(sourceSets: object): void {
    this.#sourceSets = sourceSets;
  }

  /** Runs `javac`. */
  protected override async action(context: TaskContext): Promise<void> {
    const processing = await this.#processingOptions(context);
    const generatedSources = await this.#generated.empty(context);
    const options = ['-implicit:none', ...this.#debugOptions(), ...processing, '-s', generatedSources];
    await this.runTool(context, 'javac', options);
  }

  async #processingOptions(context: TaskContext): Promise<string[]> {
    const processors = await this.processorPath.paths(context);
    return processors.length > 0 ? ['-processorpath', joinSearchPath(context, processors)] : ['-proc:none'];
  }

  /** All debugging information, unless the user chooses some. */
  #debugOptions(): string[] {
    const isChosen = this.args.some((arg) => typeof arg === 'string' && arg.startsWith('-g:'));
    return isChosen ? [] : ['-g'];
  }
}

import { join } from 'node:path';
import { joinSearchPath } from '../../builtins/processes/java-tools.js';
import { refuseAssignments } from '../../checks/settings-guards.js';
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
  static {
    refuseAssignments(this.prototype, {
      compilerArgs: 'args',
      sourceCompatibility: 'release',
      targetCompatibility: 'release',
      destinationDirectory: 'destinationDir',
      annotationProcessorPath: 'processorPath',
    });
  }

  /** Where annotation processors are looked for. If it is empty, none runs. */
  readonly processorPath = new FileCollection();
  /** The folder for the sources that annotation processors write. It is emptied first. */
  generatedSourcesDir: Lazy<string> = () => join(this.project?.buildDir ?? 'build', 'generated', this.name);

  readonly #generated = new OwnFolder(this, 'generatedSourcesDir', () => this.generatedSourcesDir, [this.source]);

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    refuseAssignments(this, { processorPath: 'processorPath.from(…)' });
    this.inputs.files(this.processorPath);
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

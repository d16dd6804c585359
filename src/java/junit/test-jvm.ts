// Starts the JVMs that tests run in, and keeps what they print.
import { findJavaTool, joinSearchPath, withArgumentFile } from '../../builtins/processes/java-tools.js';
import { runProcess } from '../../builtins/processes/run-process.js';
import type { TaskContext } from '../../tasks/task-context.js';
import type { JvmExit } from './test-launch.js';

interface JvmSettings {
  readonly javaHome: string | undefined;
  readonly options: readonly string[];
  readonly classpath: readonly string[];
  readonly workingDir: string;
  readonly environment: Record<string, string | undefined>;
  /** The file for the output of all runs. */
  readonly outputFile: string;
}

export class TestJvm {
  readonly #context: TaskContext;
  readonly #settings: JvmSettings;
  #outputOfAllRuns = '';

  constructor(context: TaskContext, settings: JvmSettings) {
    this.#context = context;
    this.#settings = settings;
  }

  /** Runs a class, whatever its exit code. The output is saved even if the run is cancelled. */
  async run(mainClass: string, args: readonly string[]): Promise<JvmExit> {
    const context = this.#context;
    const { javaHome, options, classpath, workingDir, environment, outputFile } = this.#settings;
    const command = await findJavaTool(context, 'java', javaHome);
    const jvmArgs = [...options, '-classpath', joinSearchPath(context, classpath)];
    const allArgs = await withArgumentFile(context, [...jvmArgs, mainClass, ...args]);

    let output = '';
    const onOutput = (line: string): void => {
      output += `${line}\n`;
      context.logger.info(line);
    };

    try {
      const exitCode = await runProcess(context, {
        command,
        args: allArgs,
        cwd: workingDir,
        environment,
        ignoreExitValue: true,
        onOutput,
      });
      return { exitCode, output };
    } finally {
      this.#outputOfAllRuns += output;
      await context.fs.writeFile(outputFile, this.#outputOfAllRuns);
    }
  }
}

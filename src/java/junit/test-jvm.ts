// Starts the JVMs that tests run in, with the classes of runner/ in charge, and keeps what they print.
import { join } from 'node:path';
import { jvmArguments } from '../../builtins/processes/jvm-arguments.js';
import { findJavaTool, joinSearchPath } from '../../builtins/processes/java-tools.js';
import { runProcess } from '../../builtins/processes/run-process.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { RUNNER_CLASSES } from './runner-classes.js';
import { resultsOf } from './runner-events.js';
import type { RunnerJob, TestResults } from './test-launch.js';

interface JvmSettings {
  readonly javaHome: string | undefined;
  readonly options: readonly string[];
  readonly classpath: readonly string[];
  readonly methods: readonly string[];
  readonly workingDir: string;
  readonly environment: Record<string, string | undefined>;
  /** The file for the output of all runs. */
  readonly outputFile: string;
}

const MAIN_CLASS = 'slipway.junit.Runner';
const SERVICES = {
  'org.junit.platform.launcher.TestExecutionListener': 'slipway.junit.PlatformListener',
  'org.junit.platform.launcher.PostDiscoveryFilter': 'slipway.junit.PlatformFilter',
};

export class TestJvm {
  readonly #context: TaskContext;
  readonly #settings: JvmSettings;
  readonly #outputOfAllRuns: string[] = [];

  constructor(context: TaskContext, settings: JvmSettings) {
    this.#context = context;
    this.#settings = settings;
  }

  /** The output is saved even if the run is cancelled. */
  async run(job: RunnerJob): Promise<TestResults> {
    const context = this.#context;
    const { javaHome, options, classpath, workingDir, environment, outputFile } = this.#settings;
    const dir = await context.temporaryDir();
    const files = { runner: join(dir, 'runner'), settings: join(dir, 'settings'), events: join(dir, 'events') };
    await this.#writeRunner(files.runner);
    await context.fs.writeFile(files.settings, this.#settingsFor(job, files.events));
    await context.fs.writeFile(files.events, '');

    const command = await findJavaTool(context, 'java', javaHome);
    const jvmArgs = await jvmArguments(context, command, { options, classpath: [...classpath, files.runner] });
    const lines: string[] = [];
    try {
      const exitCode = await runProcess(context, {
        command,
        args: [...jvmArgs, MAIN_CLASS, files.settings],
        cwd: workingDir,
        environment,
        ignoreExitValue: true,
        onOutput(line) {
          lines.push(line);
          context.logger.info(line);
        },
      });
      return resultsOf(await context.fs.readText(files.events), { exitCode, lines });
    } finally {
      this.#outputOfAllRuns.push(lines.map((line) => `${line}\n`).join(''));
      await context.fs.writeFile(outputFile, this.#outputOfAllRuns.join(''));
    }
  }

  async #writeRunner(dir: string): Promise<void> {
    const { fs } = this.#context;
    for (const [name, base64] of Object.entries(RUNNER_CLASSES)) {
      await fs.writeFile(join(dir, 'slipway/junit', name), Buffer.from(base64, 'base64'));
    }
    for (const [service, provider] of Object.entries(SERVICES)) {
      await fs.writeFile(join(dir, 'META-INF/services', service), `${provider}\n`);
    }
  }

  #settingsFor({ mustLoad, junit4Classes = [], launcher }: RunnerJob, eventsFile: string): string {
    const { classpath, methods } = this.#settings;
    const settings = {
      events: [eventsFile],
      classpath: [joinSearchPath(this.#context, classpath)],
      load: mustLoad,
      junit4: junit4Classes,
      method: methods,
      launcher: launcher ? [launcher.mainClass] : [],
      argument: launcher?.args ?? [],
    };
    return Object.entries(settings)
      .flatMap(([name, values]) => values.map((value) => `${name}\0${value}\0`))
      .join('');
  }
}

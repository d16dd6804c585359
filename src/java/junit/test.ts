import { join, resolve } from 'node:path';
import { jvmOptions } from '../../builtins/processes/java-exec.js';
import { findJavaTool, joinSearchPath, withArgumentFile } from '../../builtins/processes/java-tools.js';
import { perStage } from '../../tasks/per-run.js';
import { flatArguments, type Argument } from '../../builtins/processes/process-task.js';
import { runProcess } from '../../builtins/processes/run-process.js';
import { checkText, pathSetting, textRecord, type SettingValue } from '../../tasks/task-settings.js';
import { refuseAssignments } from '../../checks/settings-guards.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { FileCollection } from '../../files/file-collection.js';
import { valueOf, type Lazy } from '../../files/lazy.js';
import { displayPath, relativePath } from '../../files/paths.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { Task } from '../../tasks/task.js';
import { toolVersion } from '../tools/jdk.js';
import { hasJUnitPlatform, hasVintageEngine, runJUnitPlatform } from './junit-platform.js';
import { hasJUnit4, runJUnit4 } from './junit4.js';
import { OwnFolder } from '../tools/own-folder.js';
import { readJar, type JarMember } from '../jars/read-jar.js';
import type { TestLaunch, TestResults } from './test-launch.js';

const FAILURES_SHOWN = 50;

/**
 * Runs JUnit 4 and JUnit 5 tests, whichever the classpath holds, in a JVM of their own. A failure names each test that failed.
 * What the tests print is logged at `info`, and kept in `output.txt` in the results folder.
 *
 * @example
 * ```ts
 * project.tasks.named('test', Test).configure((test) => {
 *   test.systemProperties['db.url'] = 'jdbc:h2:mem:';
 *   test.excludeClasses = ['*.Slow*'];
 * });
 * ```
 */
export class Test extends Task {
  static {
    refuseAssignments(this.prototype, {
      includes: 'includeClasses',
      excludes: 'excludeClasses',
      maxHeapSize: "jvmArgs, with '-Xmx'",
      ignoreFailures: 'the option continueOnFailure of the run',
    });
  }

  /** The folders in which to look for tests. Without a class in them, the outcome is `'NO-SOURCE'`. */
  readonly testClassesDirs = new FileCollection();
  /** The tests and all that they need, in order. */
  readonly classpath = new FileCollection();
  /** Runs only the classes whose full name matches one of these, where `*` stands for any text. It is an error if no test does. */
  includeClasses: string[] = [];
  /** Leaves out the classes whose full name matches one of these. */
  excludeClasses: string[] = [];
  /** Options for the JVM, after `-ea`. */
  jvmArgs: Argument[] = [];
  /** Passed as `-Dname=value`. */
  systemProperties: Record<string, SettingValue> = {};
  /** Variables to set on top of the inherited ones; `undefined` removes one. */
  environment: Record<string, SettingValue> = {};
  /** Further arguments for JUnit 5's console launcher, such as `--exclude-tag=slow`. */
  launcherArgs: Argument[] = [];
  /** The working folder of the tests; by default the project's. */
  workingDir: Lazy<string> = '.';
  /** The JDK or runtime to use; by default that of `JAVA_HOME`, else the `java` on the `PATH`. */
  javaHome: Lazy<string | undefined>;
  /** The folder for the output and JUnit 5's XML reports; by default `build/test-results/<name of the task>`. It is emptied first. */
  resultsDir: Lazy<string> = () => join(this.project?.buildDir ?? 'build', 'test-results', this.name);

  readonly #results = new OwnFolder(this, 'resultsDir', () => this.resultsDir, [this.testClassesDirs]);
  readonly #settings = perStage(async (context) => ({
    options: ['-ea', ...(await jvmOptions(context, this))],
    launcherArgs: await flatArguments(context, 'launcherArgs', this.launcherArgs),
    variables: textRecord(this, 'environment', this.environment),
    workingDir: relativePath(context.dir, resolve(context.dir, pathSetting(this, 'workingDir', this.workingDir))),
    includes: this.#patterns('includeClasses'),
    excludes: this.#patterns('excludeClasses'),
  }));

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    refuseAssignments(this, { testClassesDirs: 'testClassesDirs.from(…)', classpath: 'classpath.from(…)' });
    this.inputs
      .sources(this.testClassesDirs.matching({ include: ['**/*.class'] }))
      .files(this.classpath)
      .property('settings', this.#settings.forInputs)
      .property('Java', (context) => toolVersion(context, 'java', valueOf(this.javaHome)));
  }

  /** Runs the tests, and fails if any does. */
  protected override async action(context: TaskContext): Promise<void> {
    const { options, launcherArgs, variables, workingDir, includes, excludes } =
      await this.#settings.forAction(context);
    const classpath = await this.classpath.paths(context);
    const available = new Map<string, JarMember>();
    for (const path of classpath.toReversed()) {
      for (const [name, member] of await readJar(context, path)) available.set(name, member);
    }
    const roots: string[] = [];
    for (const path of await this.testClassesDirs.paths(context)) if (await context.fs.stat(path)) roots.push(path);
    const resultsDir = await this.#results.empty(context);
    const printed: string[] = [];

    const run: TestLaunch['run'] = async (mainClass, args) => {
      const start = printed.length;
      const onOutput = (line: string): void => {
        printed.push(`${line}\n`);
        context.logger.info(line);
      };
      const command = await findJavaTool(context, 'java', valueOf(this.javaHome));
      const all = await withArgumentFile(context, [
        ...options,
        '-classpath',
        joinSearchPath(context, classpath),
        mainClass,
        ...args,
      ]);
      try {
        const exitCode = await runProcess(context, {
          command,
          args: all,
          cwd: resolve(context.dir, workingDir),
          environment: Object.fromEntries(variables),
          ignoreExitValue: true,
          onOutput,
        });
        return { exitCode, output: printed.slice(start).join('') };
      } finally {
        await context.fs.writeFile(join(resultsDir, 'output.txt'), printed.join(''));
      }
    };

    const launch = {
      context,
      roots,
      available,
      includes: includes.length > 0 ? includes : ['.*'],
      excludes,
      resultsDir,
      run,
    };
    const hasPlatform = hasJUnitPlatform(launch);
    if (!hasPlatform && !hasJUnit4(launch)) {
      throw new SlipwayError(
        'INVALID_SETTING',
        `The classpath of task '${this.path}' has no JUnit. Add junit:junit or org.junit.jupiter:junit-jupiter to it.`,
      );
    }
    const results = hasPlatform ? [await runJUnitPlatform(launch, launcherArgs)] : [];
    if (hasJUnit4(launch) && !hasVintageEngine(launch)) results.push(await runJUnit4(launch));
    this.#conclude(context, results, resultsDir);
  }

  #conclude({ logger, dir }: TaskContext, results: readonly TestResults[], resultsDir: string): void {
    const total = results.reduce((sum, result) => sum + result.total, 0);
    const failures = results.flatMap((result) => result.failures);
    const count = `${total} ${total === 1 ? 'test' : 'tests'}`;
    if (failures.length > 0) {
      const lines = failures
        .slice(0, FAILURES_SHOWN)
        .map(({ name, message }) => `  ${name}\n${message.slice(0, 2000).replace(/^/gm, '    ')}\n`);
      const more = failures.length > FAILURES_SHOWN ? `  and ${failures.length - FAILURES_SHOWN} more\n` : '';
      throw new SlipwayError(
        'TESTS_FAILED',
        `${total >= failures.length ? `${failures.length} of ${count}` : 'The tests'} failed:\n${lines.join('')}${more}The full output is in ${displayPath(dir, join(resultsDir, 'output.txt'))}.`,
      );
    }
    if (total > 0) return logger.lifecycle(`${count}, no failures`);
    if (this.includeClasses.length > 0) {
      throw new SlipwayError(
        'TESTS_FAILED',
        `No test matches includeClasses (${this.includeClasses.join(', ')}). A pattern must match the whole name, with the package.`,
      );
    }
    logger.warn('There are test classes, but JUnit found no test in them.');
  }

  #patterns(setting: 'includeClasses' | 'excludeClasses'): string[] {
    return [this[setting]].flat().map(
      (pattern) =>
        `^${checkText(this, `Each of ${setting}`, pattern)
          .replace(/[^\p{L}\p{N}_*]/gu, '\\$&')
          .replaceAll('*', '.*')}(\\$.*)?$`,
    );
  }
}

import { join, resolve } from 'node:path';
import { jvmOptions } from '../../builtins/processes/java-exec.js';
import { flatArguments, type Argument } from '../../builtins/processes/process-task.js';
import { guardSettings, type SettingRules } from '../../checks/settings-guard.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { FileCollection } from '../../files/file-collection.js';
import type { Lazy } from '../../files/lazy.js';
import { displayPath, relativePath } from '../../files/paths.js';
import { perStage } from '../../tasks/per-run.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { checkText, pathSetting, textRecord, type SettingValue } from '../../tasks/task-settings.js';
import { Task } from '../../tasks/task.js';
import { readClasspath } from '../../jars/read-jar.js';
import { existingPaths } from '../tools/existing-paths.js';
import { javaHomeOf, toolVersion } from '../tools/jdk.js';
import { OwnFolder } from '../tools/own-folder.js';
import { runTests } from './run-tests.js';
import { TestJvm } from './test-jvm.js';
import type { TestLaunch, TestResults } from './test-launch.js';
import { describeFailures, describeSuccess, hasFailed } from './test-summary.js';

const RULES: SettingRules<Test> = {
  refused: {
    testClassesDirs: 'testClassesDirs.from(…)',
    classpath: 'classpath.from(…)',
    includes: 'includeClasses',
    excludes: 'excludeClasses',
    maxHeapSize: "jvmArgs, with '-Xmx'",
    ignoreFailures: 'the option continueOnFailure of the run',
  },
  guesses: {
    cwd: 'workingDir',
    env: 'environment',
    args: 'jvmArgs or launcherArgs',
    jvmOptions: 'jvmArgs',
    minHeapSize: "jvmArgs, with '-Xms'",
    properties: 'systemProperties',
    classPath: 'classpath.from(…)',
    include: 'includeClasses',
    exclude: 'excludeClasses',
    filter: 'includeClasses, excludeClasses or includeMethods',
    tests: 'includeClasses or includeMethods',
    includeTags: "launcherArgs, with '--include-tag'",
    excludeTags: "launcherArgs, with '--exclude-tag'",
    executable: 'javaHome',
    javaLauncher: 'javaHome',
    reports: 'resultsDir',
  },
};

/**
 * Runs JUnit 4 and JUnit 5 tests, whichever the classpath holds, in a JVM of their own. A failure names each test that
 * failed. What the tests print is logged at `info`, and kept in `output.txt` in the results folder.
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
  /** The folders in which to look for tests. Without a class in them, the outcome is `'NO-SOURCE'`. */
  readonly testClassesDirs = new FileCollection();
  /** The tests and all that they need, in order. */
  readonly classpath = new FileCollection();
  /**
   * Runs only the classes whose full name matches one of these, where `*` stands for any text.
   * It is an error if no test does.
   */
  includeClasses: string[] = [];
  /** Leaves out the classes whose full name matches one of these. */
  excludeClasses: string[] = [];
  /**
   * Runs only the methods that match one of these, such as `'com.example.CartTest.addsUp'` or `'*.addsUp'`.
   * It is an error if no test does.
   */
  includeMethods: string[] = [];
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
  /**
   * The folder for the output and the XML reports; by default `build/test-results/<name of the task>`.
   * It is emptied first.
   */
  resultsDir: Lazy<string> = () => join(this.project?.buildDir ?? 'build', 'test-results', this.name);

  readonly #results = new OwnFolder(this, 'resultsDir', () => this.resultsDir, [this.testClassesDirs]);
  readonly #settings = perStage(async (context) => ({
    options: ['-ea', ...(await jvmOptions(context, this))],
    launcherArgs: await flatArguments(context, 'launcherArgs', this.launcherArgs),
    variables: textRecord(this, 'environment', this.environment),
    workingDir: relativePath(context.dir, resolve(context.dir, pathSetting(this, 'workingDir', this.workingDir))),
    includes: this.#patterns('includeClasses').map(withNestedClasses),
    excludes: this.#patterns('excludeClasses').map(withNestedClasses),
    methods: this.#patterns('includeMethods').map((pattern) => `^${pattern}$`),
  }));

  /** Creates the task, with its inputs and outputs declared. */
  constructor(name: string) {
    super(name);
    this.inputs
      .sources(this.testClassesDirs.matching({ include: ['**/*.class'] }))
      .contents(this.classpath)
      .property('settings', this.#settings.forInputs)
      .property('Java', (context) => toolVersion(context, 'java', javaHomeOf(this)));
    guardSettings(this, Test, RULES, arguments.length);
  }

  /** Runs the tests, and fails if any does. */
  protected override async action(context: TaskContext): Promise<void> {
    const settings = await this.#settings.forAction(context);
    const classpath = await this.classpath.paths(context);
    const available = await readClasspath(context, classpath);
    const roots = await existingPaths(context, this.testClassesDirs);
    const resultsDir = await this.#results.empty(context);
    const outputFile = join(resultsDir, 'output.txt');

    const jvm = new TestJvm(context, {
      javaHome: javaHomeOf(this),
      options: settings.options,
      classpath,
      methods: settings.methods,
      workingDir: resolve(context.dir, settings.workingDir),
      environment: Object.fromEntries(settings.variables),
      outputFile,
    });
    const launch: TestLaunch = {
      context,
      roots,
      available,
      includes: settings.includes.length > 0 ? settings.includes : ['.*'],
      excludes: settings.excludes,
      methods: settings.methods,
      resultsDir,
      run: (job) => jvm.run(job),
    };

    const results = await runTests(launch, settings.launcherArgs);
    this.#conclude(context, results, outputFile);
  }

  #conclude({ logger, dir }: TaskContext, results: TestResults, outputFile: string): void {
    if (hasFailed(results)) {
      throw new SlipwayError('TESTS_FAILED', describeFailures(results, displayPath(dir, outputFile)));
    }
    if (results.cases.length > 0) {
      logger.lifecycle(describeSuccess(results));
      return;
    }

    const filters = (['includeClasses', 'includeMethods'] as const).filter((name) => [this[name]].flat().length > 0);
    if (filters.length > 0) {
      const given = filters.map((name) => `${name} (${[this[name]].flat().join(', ')})`).join(' and ');
      const advice = 'A pattern must match the whole name, with the package.';
      throw new SlipwayError('TESTS_FAILED', `No test matches ${given}. ${advice}`);
    }
    logger.warn('There are test classes, but JUnit found no test in them.');
  }

  /** Each as the source of a regular expression. */
  #patterns(setting: 'includeClasses' | 'excludeClasses' | 'includeMethods'): string[] {
    const patterns = [this[setting]].flat().map((pattern) => checkText(this, `Each of ${setting}`, pattern));
    return patterns.map((pattern) => pattern.replace(/[^\p{L}\p{N}_*]/gu, '\\$&').replaceAll('*', '.*'));
  }
}

function withNestedClasses(pattern: string): string {
  return `^${pattern}(\\$.*)?$`;
}

// What the runs of JUnit 4 and JUnit 5 have in common.
import type { JarContent } from '../../jars/zip-reader.js';
import type { TaskContext } from '../../tasks/task-context.js';

export interface TestLaunch {
  readonly context: TaskContext;
  /** The folders or jars that hold the tests. */
  readonly roots: readonly string[];
  /** Every file on the classpath. */
  readonly available: JarContent;
  /** Regular expressions for whole class names, which mean the same in Java and in JavaScript. */
  readonly includes: readonly string[];
  readonly excludes: readonly string[];
  /** The same for `class.method`. Without any, all methods run. */
  readonly methods: readonly string[];
  readonly resultsDir: string;
  run(job: RunnerJob): Promise<TestResults>;
}

/** What one JVM is to do. */
export interface RunnerJob {
  /** One that cannot be loaded is a failure. */
  readonly mustLoad: readonly string[];
  /** Those of them that JUnit 4 is to run, if there is no `launcher`. */
  readonly junit4Classes?: readonly string[];
  readonly launcher?: { readonly mainClass: string; readonly args: readonly string[] };
}

export interface TestCase {
  readonly className: string;
  /** Empty if the result is that of a class as a whole. */
  readonly name: string;
  readonly outcome: 'passed' | 'failed' | 'skipped';
  readonly millis: number;
  readonly cause?: { readonly type: string; readonly message: string; readonly trace: string };
}

export interface TestResults {
  readonly cases: readonly TestCase[];
  /** Why a JVM did not see its tests through. */
  readonly crashes: readonly string[];
}

export function titleOf({ className, name }: Pick<TestCase, 'className' | 'name'>): string {
  return name === '' ? className : `${className}.${name}`;
}

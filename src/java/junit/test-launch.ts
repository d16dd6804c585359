// What the two JUnit launchers have in common.
import type { TaskContext } from '../../tasks/task-context.js';
import type { JarContent } from '../../jars/zip-reader.js';

const LAST_LINES_SHOWN = 20;

export interface TestLaunch {
  readonly context: TaskContext;
  /** The folders or jars that hold the tests. */
  readonly roots: readonly string[];
  /** Every file on the classpath. */
  readonly available: JarContent;
  /** Regular expressions for whole class names, which mean the same in Java and in JavaScript. */
  readonly includes: readonly string[];
  readonly excludes: readonly string[];
  readonly resultsDir: string;
  /** Runs a class on the test classpath, whatever its exit code. */
  run(mainClass: string, args: readonly string[]): Promise<JvmExit>;
}

export interface JvmExit {
  readonly exitCode: number;
  readonly output: string;
}

export interface TestFailure {
  /** The class and the method. */
  readonly name: string;
  readonly message: string;
}

export interface TestResults {
  /** Skipped tests count too, where the launcher reports them. */
  readonly total: number;
  readonly failures: readonly TestFailure[];
}

/** The failure of a JVM that ended without results, as when a test calls `System.exit`. */
export function crashed(launcher: string, { exitCode, output }: JvmExit): TestResults {
  const lastLines = output.trimEnd().split('\n').slice(-LAST_LINES_SHOWN).join('\n');
  const evidence = lastLines && ` Its last output:\n${lastLines}`;
  const message = `The JVM ended with exit code ${exitCode} before the tests were done.${evidence}`;
  return { total: 0, failures: [{ name: launcher, message }] };
}

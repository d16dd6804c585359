// What the two JUnit launchers have in common.
import type { TaskContext } from '../../tasks/task-context.js';
import type { JarContent } from '../jars/read-jar.js';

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
  run(mainClass: string, args: readonly string[]): Promise<{ exitCode: number; output: string }>;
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
export function crashed(launcher: string, { exitCode, output }: { exitCode: number; output: string }): TestResults {
  const tail = output.trimEnd().split('\n').slice(-20).join('\n');
  return {
    total: 0,
    failures: [
      {
        name: launcher,
        message: `The JVM ended with exit code ${exitCode} before the tests were done.${tail && ` Its last output:\n${tail}`}`,
      },
    ],
  };
}

// Tells which Java is at hand.
import { parse } from 'node:path';
import { findJavaTool, readRelease } from '../../builtins/processes/java-tools.js';
import { runProcess } from '../../builtins/processes/run-process.js';
import { codeOf } from '../../errors/describe.js';
import type { FileContext } from '../../files/file-context.js';
import { valueOf, type Lazy } from '../../files/lazy.js';
import { checkText } from '../../tasks/task-settings.js';
import type { Task } from '../../tasks/task.js';

const IN_RELEASE_FILE = /^JAVA_VERSION="(.+)"/m;
/** `java -version` prints `openjdk version "17.0.2" …`, and `javac -version` prints `javac 17.0.2`. */
const IN_OUTPUT = /(?:version "|^javac )(\d[^\s"]*)/m;

/** The JDK that a task is set to use. It may be empty, as from an environment variable. */
export function javaHomeOf(task: Task & { readonly javaHome: Lazy<string | undefined> }): string | undefined {
  const javaHome = valueOf(task.javaHome);
  return javaHome && checkText(task, 'javaHome', javaHome);
}

/** The version of a JDK's tool, such as `17.0.2` or `1.8.0_392`. */
export async function toolVersion(
  context: FileContext,
  tool: 'java' | 'javac',
  javaHome: string | undefined,
): Promise<string> {
  const command = await findJavaTool(context, tool, javaHome);

  // Starting a JVM is slow, so the JDK's `release` file is tried first.
  const releaseFile = await readRelease(context, command);
  return releaseFile?.match(IN_RELEASE_FILE)?.[1] ?? askForVersion(context, command);
}

async function askForVersion(context: FileContext, command: string): Promise<string> {
  const lines: string[] = [];
  await runProcess(context, {
    command,
    args: ['-version'],
    cwd: parse(context.dir).root,
    onOutput: (line) => lines.push(line),
  });
  return IN_OUTPUT.exec(lines.join('\n'))?.[1] ?? lines.join(' ');
}

/** `undefined` on a machine without Java, where modules can still be resolved and packaged. */
export function installedJavaVersion(context: FileContext, javaHome: string | undefined): Promise<string | undefined> {
  return toolVersion(context, 'java', javaHome).catch((error: unknown) => {
    if (javaHome === undefined && codeOf(error) === 'PROGRAM_NOT_FOUND') return undefined;
    throw error;
  });
}

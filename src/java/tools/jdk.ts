// Tells which Java is at hand.
import { findJavaTool } from '../../builtins/processes/java-tools.js';
import { vendorOfJava, versionOfTool } from '../../builtins/processes/java-version.js';
import { codeOf } from '../../errors/describe.js';
import type { FileContext } from '../../files/file-context.js';
import { valueOf, type Lazy } from '../../files/lazy.js';
import { checkText } from '../../tasks/task-settings.js';
import type { Task } from '../../tasks/task.js';

/** The JDK that a task is set to use. It may be empty, as from an environment variable. */
export function javaHomeOf(task: Task & { readonly javaHome: Lazy<string | undefined> }): string | undefined {
  const javaHome = valueOf(task.javaHome);
  return javaHome && checkText(task, 'javaHome', javaHome);
}

export async function toolVersion(
  context: FileContext,
  tool: 'java' | 'javac',
  javaHome: string | undefined,
): Promise<string> {
  return versionOfTool(context, await findJavaTool(context, tool, javaHome));
}

/** `undefined` on a machine without Java, where modules can still be resolved and packaged. */
export async function installedJava(
  context: FileContext,
  fact: 'version' | 'vendor',
  javaHome: string | undefined,
): Promise<string | undefined> {
  try {
    const java = await findJavaTool(context, 'java', javaHome);
    return await (fact === 'version' ? versionOfTool(context, java) : vendorOfJava(context, java));
  } catch (error) {
    if (javaHome === undefined && codeOf(error) === 'PROGRAM_NOT_FOUND') return undefined;
    throw error;
  }
}

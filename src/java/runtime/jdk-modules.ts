// Asks a JDK which of its modules some code needs.
import { findJavaTool, joinSearchPath } from '../../builtins/processes/java-tools.js';
import { runProcess } from '../../builtins/processes/run-process.js';
import type { FileContext } from '../../files/file-context.js';
import { compareText } from '../../files/paths.js';
import { modulesNamedBy } from '../../jars/module-path.js';
import { isArchiveName, readJar } from '../../jars/read-jar.js';

/** `jdeps` reads no argument file, so a long classpath is shown to it in parts of this many characters. */
const LONGEST_CLASSPATH = 24_000;

/** Gives the lines of the tool's standard output. */
export async function runJdkTool(
  context: FileContext,
  tool: 'java' | 'jdeps' | 'jlink',
  args: readonly string[],
  javaHome: string | undefined,
): Promise<string[]> {
  const lines: string[] = [];
  await runProcess(context, {
    command: await findJavaTool(context, tool, javaHome),
    args,
    environment: { CLASSPATH: undefined },
    onOutput: (line, stream) => (stream === 'stdout' ? lines.push(line) : context.logger.info(line)),
  });
  return lines;
}

/** `paths` are jars and folders of classes. */
export async function modulesUsedBy(
  context: FileContext,
  paths: readonly string[],
  javaHome: string | undefined,
): Promise<string[]> {
  const listed = await runJdkTool(context, 'java', ['--list-modules'], javaHome);
  const ofJdk = new Set(listed.map((line) => line.split('@')[0]!));
  const release = /^java\.base@(\d+)/m.exec(listed.join('\n'))?.[1] ?? 'base';

  const used = new Set(['java.base']);
  const code = await codeAmong(context, paths);
  // A module must find all that it requires, used or not.
  for (const path of code) {
    for (const name of await modulesNamedBy(await readJar(context, path))) used.add(name);
  }
  for (const part of inParts(code)) {
    // On the classpath no jar counts as a module, so a missing or doubled one does not stop the tool.
    const analysis = ['-summary', '--multi-release', release, '-include', '.*'];
    const lines = await runJdkTool(
      context,
      'jdeps',
      [...analysis, '-classpath', joinSearchPath(context, part)],
      javaHome,
    );
    for (const line of lines) used.add(line.split(' -> ').at(-1)!.trim());
  }
  return [...used].filter((name) => ofJdk.has(name)).sort(compareText);
}

async function codeAmong({ fs }: FileContext, paths: readonly string[]): Promise<string[]> {
  const code: string[] = [];
  for (const path of paths) {
    if (isArchiveName(path) || (await fs.stat(path))?.type === 'directory') code.push(path);
  }
  return code;
}

function inParts(paths: readonly string[]): string[][] {
  const parts: string[][] = [];
  let room = 0;
  for (const path of paths) {
    if (path.length >= room) {
      parts.push([]);
      room = LONGEST_CLASSPATH;
    }
    parts.at(-1)!.push(path);
    room -= path.length + 1;
  }
  return parts;
}

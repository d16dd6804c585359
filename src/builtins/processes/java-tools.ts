// Finds the programs of a JDK, and fits their arguments into a command line.
import { isAbsolute, join, resolve } from 'node:path';
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import type { TaskContext } from '../../tasks/task-context.js';

/** Windows allows 32,767 characters for a whole command line; this leaves room for a program's own arguments. */
const LONGEST_ARGUMENTS = 24_000;

/** The path of a tool in `javaHome`, else in JAVA_HOME, else on the PATH. If the PATH has none either, its bare name. */
export async function findJavaTool(
  { fs, environment, dir }: FileContext,
  tool: string,
  javaHome?: string,
): Promise<string> {
  const { variables, platform } = environment;
  const file = platform === 'win32' ? `${tool}.exe` : tool;
  const home = javaHome ?? variables.JAVA_HOME?.replace(/^"(.*)"$/, '$1');
  if (home) {
    const path = resolve(javaHome === undefined ? environment.cwd : dir, home, 'bin', file);
    if (await fs.stat(path)) return path;
    throw new SlipwayError(
      'PROGRAM_NOT_FOUND',
      `${javaHome === undefined ? 'JAVA_HOME' : 'javaHome'} is ${show(home)}, which holds no bin/${file}. Set it to the folder of a JDK.`,
    );
  }
  for (const folder of (variables.PATH ?? '').split(separatorOn(platform)).filter(isAbsolute)) {
    const stat = await fs.stat(join(folder, file)).catch(() => undefined);
    if (stat?.type === 'file' && (platform === 'win32' || stat.mode & 0o111)) return join(folder, file);
  }
  return tool;
}

/** The `release` file of a tool's JDK, if it has one. It tells one Java from another, with no path in it. */
export async function readRelease({ fs }: FileContext, tool: string): Promise<string | undefined> {
  return isAbsolute(tool)
    ? fs
        .realpath(tool)
        .then((real) => fs.readText(resolve(real, '../../release')))
        .catch(() => undefined)
    : undefined;
}

/** A class path or module path as one argument. */
export function joinSearchPath({ environment }: Pick<FileContext, 'environment'>, paths: readonly string[]): string {
  const separator = separatorOn(environment.platform);
  const split = paths.find((path) => path.includes(separator));
  if (split !== undefined) {
    throw new SlipwayError(
      'UNSAFE_PATH',
      `${show(split)} cannot be on a class path or module path, because Java would split it at '${separator}'.`,
    );
  }
  return paths.join(separator);
}

/** The arguments themselves, or if they are too long, a reference to a file that holds them. `java` reads one only before the main class. */
export async function withArgumentFile(
  { fs, temporaryDir }: Pick<TaskContext, 'fs' | 'temporaryDir'>,
  args: readonly string[],
): Promise<string[]> {
  if (args.reduce((length, arg) => length + arg.length + 3, 0) <= LONGEST_ARGUMENTS) return [...args];
  const escapes: Record<string, string> = { '\n': 'n', '\r': 'r', '\t': 't', '\f': 'f' };
  const file = join(await temporaryDir(), 'arguments.txt');
  await fs.writeFile(
    file,
    args.map((arg) => `"${arg.replace(/[\\"\n\r\t\f]/g, (special) => `\\${escapes[special] ?? special}`)}"\n`).join(''),
    { mode: 0o600 },
  );
  return [`@${file}`];
}

function separatorOn(platform: string): string {
  return platform === 'win32' ? ';' : ':';
}

// Finds the programs of a JDK, and fits their arguments into a command line.
import { isAbsolute, join, resolve } from 'node:path';
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import { separatorOn } from '../../files/paths.js';
import type { TaskContext } from '../../tasks/task-context.js';

/** Windows allows 32,767 characters for a whole command line; this leaves room for a program's own arguments. */
const LONGEST_ARGUMENTS = 24_000;

/** The quotes and the space that an argument may gain on a command line. */
const OVERHEAD_PER_ARGUMENT = 3;

const ESCAPE_LETTERS: Readonly<Record<string, string>> = { '\n': 'n', '\r': 'r', '\t': 't', '\f': 'f' };

/** The path of a tool in `javaHome`, else in JAVA_HOME, else on the PATH. If the PATH has none, its bare name. */
export async function findJavaTool(context: FileContext, tool: string, javaHome?: string): Promise<string> {
  const { variables, platform, cwd } = context.environment;
  const file = platform === 'win32' ? `${tool}.exe` : tool;
  const home =
    javaHome === undefined
      ? { setting: 'JAVA_HOME', base: cwd, path: variables.JAVA_HOME?.replace(/^"(.*)"$/, '$1') }
      : { setting: 'javaHome', base: context.dir, path: javaHome };
  if (!home.path) return (await findOnPath(context, file)) ?? tool;

  const path = resolve(home.base, home.path, 'bin', file);
  if (await context.fs.stat(path)) return path;
  throw new SlipwayError(
    'PROGRAM_NOT_FOUND',
    `${home.setting} is ${show(home.path)}, which holds no bin/${file}. Set it to the folder of a JDK.`,
  );
}

async function findOnPath({ fs, environment }: FileContext, file: string): Promise<string | undefined> {
  const { variables, platform } = environment;
  const folders = (variables.PATH ?? '').split(separatorOn(platform)).filter(isAbsolute);
  for (const folder of folders) {
    const path = join(folder, file);
    const stat = await fs.stat(path).catch(() => undefined);
    const isProgram = stat?.type === 'file' && (platform === 'win32' || (stat.mode & 0o111) !== 0);
    if (isProgram) return path;
  }
  return undefined;
}

/** The `release` file of a tool's JDK, if it has one. It tells one Java from another, with no path in it. */
export async function readRelease({ fs }: FileContext, tool: string): Promise<string | undefined> {
  if (!isAbsolute(tool)) return undefined;
  try {
    return await fs.readText(resolve(await fs.realpath(tool), '../../release'));
  } catch {
    return undefined;
  }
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

export function fitsCommandLine(args: readonly string[]): boolean {
  return args.reduce((sum, arg) => sum + arg.length + OVERHEAD_PER_ARGUMENT, 0) <= LONGEST_ARGUMENTS;
}

/**
 * The arguments themselves, or if they are too long, a reference to a file that holds them. `java` reads one only
 * before the main class.
 */
export async function withArgumentFile(
  { fs, temporaryDir }: Pick<TaskContext, 'fs' | 'temporaryDir'>,
  args: readonly string[],
): Promise<string[]> {
  if (fitsCommandLine(args)) return [...args];

  const file = join(await temporaryDir(), 'arguments.txt');
  await fs.writeFile(file, args.map(argumentLine).join(''), { mode: 0o600 });
  return [`@${file}`];
}

function argumentLine(arg: string): string {
  const escaped = arg.replace(/[\\"\n\r\t\f]/g, (special) => `\\${ESCAPE_LETTERS[special] ?? special}`);
  return `"${escaped}"\n`;
}

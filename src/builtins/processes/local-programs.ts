// The programs that a package manager has installed in node_modules/.bin.
import { basename, dirname, join, resolve, sep } from 'node:path';
import type { FileSystem } from '../../adapters/file-system.js';
import { programAmong } from '../../adapters/program-lookup.js';
import { digestOf } from '../../bytes/digest.js';
import type { FileContext } from '../../files/file-context.js';
import { ancestorsOf } from '../../files/paths.js';

/** On Windows, and with pnpm, a small script stands in place of a link. It names its target from its own folder. */
const SHIM_TARGET = /(?:\$basedir|%~?dp0%?)[\\/]+(\.\.[\\/][^"]+)"/;
const LARGEST_SHIM = 16_384;

/** Nearest first: from the program's working folder upwards, and then from the project's. They need not exist. */
export function binFolders({ dir }: FileContext, cwd: string): string[] {
  const folders = new Set([cwd, dir].flatMap((start) => [start, ...ancestorsOf(start)]));
  return Array.from(folders, (folder) => join(folder, 'node_modules', '.bin'));
}

/** The installed programs that the words of a command line name, in their order. */
export async function localProgramsIn(
  context: FileContext,
  line: string,
  folders: readonly string[],
): Promise<Map<string, string>> {
  const words = line.split(/[\s;&|()<>"'`]+/).filter((word) => /^\w[\w.+@-]*$/.test(word));
  const programs = new Map<string, string>();
  for (const word of new Set(words)) {
    const file = await programAmong(context, word, folders);
    if (file !== undefined) programs.set(word, file);
  }
  return programs;
}

/**
 * The name and version of a program's package, such as `typescript@6.0.2`. A package that is only linked can change
 * without a new version, so there the program's own file counts too.
 */
export async function versionOf(fs: FileSystem, program: string): Promise<string> {
  const file = await targetOf(fs, program);
  const release = await releaseAround(fs, file);
  if (release !== undefined && file.split(sep).includes('node_modules')) return release;
  return `${release ?? ''} ${digestOf(await fs.readFile(file))}`;
}

async function targetOf(fs: FileSystem, program: string): Promise<string> {
  const file = await fs.realpath(program);
  const mayBeShim = basename(dirname(file)) === '.bin' && (await fs.stat(file))!.size <= LARGEST_SHIM;
  const target = mayBeShim ? SHIM_TARGET.exec(await fs.readText(file))?.[1] : undefined;
  if (target === undefined) return file;
  return fs.realpath(resolve(dirname(file), target.replaceAll('\\', '/'))).catch(() => file);
}

async function releaseAround(fs: FileSystem, file: string): Promise<string | undefined> {
  for (const folder of ancestorsOf(file)) {
    if (basename(folder) === 'node_modules') break;
    // One without a name only sets the type of the modules below it.
    const { name, version } = await readManifest(fs, join(folder, 'package.json'));
    if (typeof name === 'string') return typeof version === 'string' ? `${name}@${version}` : undefined;
  }
  return undefined;
}

async function readManifest(fs: FileSystem, file: string): Promise<{ name?: unknown; version?: unknown }> {
  try {
    return { ...(JSON.parse((await fs.readText(file)).replace(/^\uFEFF/, '')) as object) };
  } catch {
    return {};
  }
}

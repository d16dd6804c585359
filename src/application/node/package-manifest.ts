// Reads a package.json, for what the package needs and what it offers.
import { join, posix } from 'node:path';
import { messageOf, show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import { compareText, displayPath } from '../../files/paths.js';
import { walk } from '../../files/walk.js';

/** The parts of a package.json that matter at run time. */
export interface PackageManifest {
  readonly name?: unknown;
  readonly type?: unknown;
  readonly dependencies?: object;
  readonly devDependencies?: object;
  readonly optionalDependencies?: object;
  readonly peerDependencies?: object;
  readonly peerDependenciesMeta?: Record<string, { optional?: boolean } | undefined>;
  readonly bundleDependencies?: unknown;
  readonly bundledDependencies?: unknown;
  readonly files?: unknown;
  readonly main?: unknown;
  readonly exports?: unknown;
  readonly browser?: unknown;
  readonly bin?: unknown;
  readonly directories?: unknown;
  readonly workspaces?: unknown;
}

/**
 * How much a package needs another. A `'possible'` one is an optional peer: it is used if something else ships it, so
 * that a tool for development does not come along.
 */
export type Need = 'required' | 'optional' | 'peer' | 'possible';

/** The package.json in a folder; `undefined` if there is none. */
export async function readManifest(context: FileContext, dir: string): Promise<PackageManifest | undefined> {
  const path = join(dir, 'package.json');
  if (!(await context.fs.stat(path))) return undefined;
  // As lenient as Node, which takes a byte order mark, and an author's name in any encoding.
  const text = (await context.fs.readText(path)).replace(/^\uFEFF/, '');
  try {
    if (text.includes('\0')) throw new Error('It is not UTF-8 text.');
    const manifest: unknown = JSON.parse(text);
    if (!isRecord(manifest)) throw new Error('It holds no object.');
    return manifest;
  } catch (error) {
    const message = `Cannot read ${showManifestIn(dir, context)}: ${messageOf(error)}`;
    throw new SlipwayError('INVALID_FILE', message, { cause: error });
  }
}

/** How a message names the package.json in a folder. */
export function showManifestIn(dir: string, context: FileContext): string {
  return show(displayPath(context.dir, join(dir, 'package.json')));
}

/** The packages that one needs in production, sorted by name. Of a name in several groups, the last counts. */
export function needsOf(
  manifest: PackageManifest,
  { isProgram }: { isProgram: boolean },
): [name: string, need: Need][] {
  const needs = new Map<string, Need>();
  const forDevelopment = isProgram ? namesIn(manifest.devDependencies) : [];
  for (const name of namesIn(manifest.peerDependencies)) {
    needs.set(name, forDevelopment.includes(name) ? 'possible' : 'peer');
  }
  for (const name of namesIn(manifest.peerDependenciesMeta)) {
    if (manifest.peerDependenciesMeta![name]?.optional) needs.set(name, 'possible');
  }
  // A published package need not list what it bundles among its dependencies.
  for (const name of isProgram ? [] : bundledNames(manifest)) needs.set(name, 'optional');
  for (const name of namesIn(manifest.dependencies)) needs.set(name, 'required');
  for (const name of namesIn(manifest.optionalDependencies)) needs.set(name, 'optional');
  return [...needs].sort(([a], [b]) => compareText(a, b));
}

/** A package's name without its scope. */
export function unscopedName({ name }: PackageManifest): string | undefined {
  return typeof name === 'string' && name !== '' ? posix.basename(name) : undefined;
}

/** The commands that installing the package in `dir` would add, each with the path of its file there. */
export async function commandsOf(
  { fs, signal }: FileContext,
  dir: string,
  manifest: PackageManifest,
): Promise<Map<string, string>> {
  const { bin, directories } = manifest;
  if (typeof bin === 'string') return commandsFrom([[unscopedName(manifest) ?? posix.parse(bin).name, bin]]);
  if (isRecord(bin)) return commandsFrom(Object.entries(bin));
  if (Array.isArray(bin)) return commandsFrom(textsIn(bin).map((path) => [path, path]));

  const folder = isRecord(directories) ? directories.bin : undefined;
  if (typeof folder !== 'string') return new Map();
  const found = await walk(fs, join(dir, withinPackage(folder)), {
    followSymlinks: false,
    skip: ({ name }) => name.startsWith('.'),
    signal,
  });
  const files = found.filter(({ stat }) => stat.type === 'file');
  return commandsFrom(files.map(({ path }) => [path, `${folder}/${path}`]));
}

/** The text in a field that should hold a list of it. */
export function textsIn(field: unknown): string[] {
  return [field].flat().filter((item): item is string => typeof item === 'string' && item !== '');
}

/** As for npm, a command's name has no folder, and its file cannot lie outside the package. */
function commandsFrom(pairs: readonly [name: string, path: unknown][]): Map<string, string> {
  const commands = new Map<string, string>();
  for (const [key, path] of pairs) {
    const name = posix.basename(withinPackage(key.replaceAll(':', '/')));
    if (name !== '' && typeof path === 'string' && path !== '') commands.set(name, withinPackage(path));
  }
  return commands;
}

function withinPackage(path: string): string {
  return posix.join('/', path.replaceAll('\\', '/')).slice(1);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function namesIn(group: unknown): string[] {
  return isRecord(group) ? Object.keys(group) : [];
}

function bundledNames(manifest: PackageManifest): string[] {
  return textsIn(manifest.bundleDependencies ?? manifest.bundledDependencies);
}

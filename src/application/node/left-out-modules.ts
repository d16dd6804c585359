// Code in node_modules folders that no package.json asks for, and so does not ship, though imports find it now.
import { dirname, join, sep } from 'node:path';
import { below, parentOf } from '../../copy/entry-paths.js';
import { show } from '../../errors/describe.js';
import type { FileContext } from '../../files/file-context.js';
import { displayPath, isWithin, relativePath } from '../../files/paths.js';
import { realLocation } from '../../files/walk.js';
import { packageAround } from './package-graph.js';
import type { PlacedPackage } from './package-layout.js';

export interface LeftOut {
  /** The absolute path. */
  readonly dir: string;
  /** Where in the home imports would look for it. */
  readonly place: string;
}

/** What package managers and development tools keep for themselves. */
const TOOLS_FOLDER = /^\.(bin|cache|pnpm|store|bun|deno|yarn|ignored|staging|te?mp|vite|astro)/;
const MODULE_FILE = /^(package\.json|index\.[cm]?js)$/;

/** The folders such as Prisma's `.prisma`, which a generator has put beside the packages. */
export async function generatedModules(context: FileContext, places: readonly PlacedPackage[]): Promise<LeftOut[]> {
  const found: LeftOut[] = [];
  for (const [folder, place] of moduleFoldersOf(places)) {
    for (const { name, type } of await context.fs.readdir(folder).catch(() => [])) {
      const isGenerated = type === 'directory' && name.startsWith('.') && !TOOLS_FOLDER.test(name);
      const dir = join(folder, name);
      if (isGenerated && (await holdsModule(context, dir, 2))) found.push({ dir, place: below(place, name) });
    }
  }
  return found;
}

/** Those of the node_modules `folders` among the program's files that hold packages, of which none ships. */
export async function unusedModuleFolders(
  context: FileContext,
  { folders, packageDir }: { folders: readonly string[]; packageDir: string },
  places: readonly PlacedPackage[],
): Promise<LeftOut[]> {
  const found: LeftOut[] = [];
  for (const dir of folders) {
    const real = await realLocation(context.fs, dir);
    const isAccountedFor = places.some(({ source }) => source.dir === dirname(real) || isWithin(real, source.dir));
    const children = isAccountedFor ? [] : await context.fs.readdir(dir).catch(() => []);
    const place = below(places[0]!.path, relativePath(packageDir, dir));
    if (children.some(({ name }) => !TOOLS_FOLDER.test(name))) found.push({ dir, place });
  }
  return found;
}

export function leftOutWarning({ dir, place }: LeftOut, context: FileContext): string {
  const source = show(displayPath(context.dir, dir));
  return (
    `${source} does not ship, because no package.json depends on it. ` +
    `If the program needs it, add contents.from(${source}, (spec) => spec.into(${show(place)})).`
  );
}

/** From each node_modules folder that holds a package which ships, to the one that the package goes to. */
function moduleFoldersOf([program, ...others]: readonly PlacedPackage[]): Map<string, string> {
  const folders = new Map([[join(program!.source.dir, 'node_modules'), below(program!.path, 'node_modules')]]);
  for (const { source, path } of others) {
    const around = packageAround(source.dir);
    if (around?.dir !== source.dir) continue;
    const folder = source.dir.slice(0, -(sep + around.name).length);
    const holder = parentOf(path);
    if (!folders.has(folder)) folders.set(folder, holder.endsWith('node_modules') ? holder : parentOf(holder));
  }
  return folders;
}

async function holdsModule(context: FileContext, dir: string, depth: number): Promise<boolean> {
  const children = await context.fs.readdir(dir);
  if (children.some(({ name }) => MODULE_FILE.test(name))) return true;
  for (const { name, type } of depth > 1 ? children : []) {
    if (type === 'directory' && (await holdsModule(context, join(dir, name), depth - 1))) return true;
  }
  return false;
}

// Finds where an entry file really is. Node starts a file from there, so that is where its imports and its module type
// come from.
import { dirname, join, resolve } from 'node:path';
import { invalidSetting } from '../../checks/values.js';
import { below } from '../../copy/entry-paths.js';
import { show } from '../../errors/describe.js';
import type { FileContext } from '../../files/file-context.js';
import { ancestorsOf, displayPath, isWithin, relativePath } from '../../files/paths.js';
import { realLocation } from '../../files/walk.js';
import { packageAround, type InstalledPackage } from './package-graph.js';
import type { PlacedPackage } from './package-layout.js';
import { commandsOf, needsOf, readManifest, showManifestIn } from './package-manifest.js';

export interface EntryFile {
  /** The absolute path to read it from. */
  readonly file: string;
  /** Its path in the package that holds it. */
  readonly path: string;
  /** That package, unless it is the program's own. */
  readonly dependency?: { readonly name: string; readonly dir: string };
}

const MOST_LINKS = 40;

/** `given` is the absolute path of a file that exists. */
export async function locateEntry(
  context: FileContext,
  { setting, given, packageDir }: { setting: string; given: string; packageDir: string },
): Promise<EntryFile> {
  const steps = await linkSteps(context, await throughCommand(context, given));
  const real = await context.fs.realpath(steps.at(-1)!);
  const realPackageDir = await realLocation(context.fs, packageDir);

  for (const step of steps.toReversed()) {
    const around = packageAround(step);
    const dir = around && (await context.fs.realpath(around.dir));
    if (dir === undefined || !isWithin(dir, real) || dir === real || isWithin(dir, realPackageDir)) continue;
    return { file: real, path: relativePath(dir, real), dependency: { name: around!.name, dir } };
  }

  // A linked folder ships under the name that it was given by, so only a link to the file itself is followed.
  const isLinkWithin = steps.length > 1 && isWithin(realPackageDir, real);
  if (isLinkWithin) return { file: real, path: relativePath(realPackageDir, real) };
  return { file: given, path: pathInPackage(setting, given, packageDir, context) };
}

/** The way from the package's folder to the absolute `path`, which the setting gave. */
export function pathInPackage(setting: string, path: string, packageDir: string, { dir }: FileContext): string {
  if (!isWithin(packageDir, path)) {
    throw invalidSetting(setting, `within packageDir ('${displayPath(dir, packageDir)}')`, displayPath(dir, path));
  }
  return relativePath(packageDir, path);
}

/** Where a file of a dependency lies in the home. */
export function placeOfEntry({ path, dependency }: EntryFile, places: readonly PlacedPackage[]): string | undefined {
  const place = places.find(({ source }) => source.dir === dependency?.dir);
  return place && below(place.path, path);
}

/** The file, and each path that it leads to while that is a link. */
async function linkSteps({ fs }: FileContext, file: string): Promise<string[]> {
  const steps = [file];
  while (steps.length < MOST_LINKS && (await fs.lstat(steps.at(-1)!))?.type === 'symlink') {
    const link = steps.at(-1)!;
    steps.push(resolve(await fs.realpath(dirname(link)), await fs.readlink(link)));
  }
  return steps;
}

/** In `node_modules/.bin`, pnpm and Windows have a shell script where npm has a link. This gives the file it starts. */
async function throughCommand(context: FileContext, file: string): Promise<string> {
  const [, project, command] = /^(.*)[/\\]node_modules[/\\]\.bin[/\\]([^/\\]+)$/s.exec(file) ?? [];
  if (project === undefined || (await context.fs.lstat(file))?.type === 'symlink') return file;

  const { dependencies, optionalDependencies, devDependencies } = (await readManifest(context, project)) ?? {};
  for (const name of Object.keys({ ...dependencies, ...optionalDependencies, ...devDependencies })) {
    const dir = join(project, 'node_modules', name);
    const manifest = await readManifest(context, dir);
    const path = manifest && (await commandsOf(context, dir, manifest)).get(command!);
    if (path) return join(dir, path);
  }
  return file;
}

/** Why an entry file may not start, though it ships. */
export async function doubtsAbout(
  entry: EntryFile,
  program: InstalledPackage,
  context: FileContext,
): Promise<string[]> {
  const shown = show(displayPath(context.dir, entry.file));
  const doubts: string[] = [];
  if (await isShellScript(context, entry.file)) {
    doubts.push(`The entry file ${shown} is a shell script, which Node cannot start.`);
  }
  if (entry.dependency) return doubts;

  if ((await context.fs.lstat(entry.file))?.type === 'symlink') {
    doubts.push(
      `The entry file ${shown} is a link that leaves packageDir. It ships as a copy, without what it imports.`,
    );
  }
  const other = await otherPackageOf(context, entry.file, program);
  if (other) {
    doubts.push(
      `${shown} belongs to ${showManifestIn(other.dir, context)}, whose dependencies, such as '${other.unmet}', ` +
        'do not ship. To ship them, set packageDir to that folder.',
    );
  }
  return doubts;
}

async function isShellScript({ fs }: FileContext, file: string): Promise<boolean> {
  for await (const chunk of fs.readStream(file)) {
    // One that runs Node on itself is JavaScript as well.
    return /^#!.*\b(ba|da|z)?sh\b.*\n(?!\s*["'/])/.test(Buffer.from(chunk.subarray(0, 200)).toString());
  }
  return false;
}

/** The package of a file, if it has dependencies that the program lacks, as when `packageDir` was forgotten. */
async function otherPackageOf(
  context: FileContext,
  file: string,
  program: InstalledPackage,
): Promise<{ dir: string; unmet: string } | undefined> {
  for (const dir of ancestorsOf(file)) {
    const manifest = await readManifest(context, dir).catch(() => undefined);
    if (!manifest) continue;
    const needs = needsOf(manifest, { isProgram: true });
    const unmet = needs.find(([name, need]) => need === 'required' && !program.needs.has(name));
    return unmet && { dir, unmet: unmet[0] };
  }
  return undefined;
}

// Finds the packages that a Node program needs in production, where Node itself would: from each package's real folder
// upwards. That holds for the layouts of npm, Yarn, pnpm and workspaces alike.
import { basename, join } from 'node:path';
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import { ancestorsOf, displayPath } from '../../files/paths.js';
import { statThroughLinks } from '../../files/walk.js';
import { needsOf, readManifest, showManifestIn, type Need, type PackageManifest } from './package-manifest.js';

export interface InstalledPackage {
  /** The real folder, with no symlink in its path. */
  readonly dir: string;
  readonly manifest: PackageManifest;
  /** What each name that it may import leads to. */
  readonly needs: Map<string, InstalledPackage>;
}

interface Dependency {
  readonly user: InstalledPackage;
  readonly name: string;
  readonly need: Need;
}

const PACKAGE_NAME = /^(@[^/\\.][^/\\]*\/)?[^/\\.][^/\\]*$/;

/** Gives the program's own package, from which all the others can be reached. */
export async function findPackages(context: FileContext, packageDir: string): Promise<InstalledPackage> {
  const packages = new Map<string, InstalledPackage>();
  const load = async (dir: string): Promise<InstalledPackage> => {
    if (!packages.has(dir)) {
      const manifest = (await readManifest(context, dir)) ?? {};
      packages.set(dir, { dir, manifest, needs: new Map() });
    }
    return packages.get(dir)!;
  };

  const root = await load(await context.fs.realpath(packageDir));
  const possible: { user: InstalledPackage; name: string; dir: string }[] = [];
  // The loop also reaches the packages that are loaded within it.
  for (const user of packages.values()) {
    context.signal.throwIfAborted();
    for (const [name, need] of needsOf(user.manifest, { isProgram: user === root })) {
      const dir = await findDependency(context, { user, name, need });
      if (dir === undefined) continue;
      if (need === 'possible') possible.push({ user, name, dir });
      else user.needs.set(name, await load(dir));
    }
  }

  for (const { user, name, dir } of possible) {
    const shipped = packages.get(dir);
    if (shipped) user.needs.set(name, shipped);
  }
  return root;
}

/**
 * Warns if the package.json that governs an entry file has dependencies that the program's lacks, as when `packageDir`
 * was forgotten.
 */
export async function warnOfOtherPackage(
  context: FileContext,
  entryFile: string,
  program: InstalledPackage,
): Promise<void> {
  const owner = await nearestPackage(context, entryFile);
  if (!owner) return;

  const needs = needsOf(owner.manifest, { isProgram: true });
  const unmet = needs.find(([name, need]) => need === 'required' && !program.needs.has(name));
  if (!unmet) return;

  context.logger.warn(
    `${show(displayPath(context.dir, entryFile))} belongs to ${showManifestIn(owner.dir, context)}, ` +
      `whose dependencies, such as '${unmet[0]}', do not ship. To ship them, set packageDir to that folder.`,
  );
}

async function nearestPackage(
  context: FileContext,
  file: string,
): Promise<{ dir: string; manifest: PackageManifest } | undefined> {
  for (const dir of ancestorsOf(file)) {
    const manifest = await readManifest(context, dir).catch(() => undefined);
    if (manifest) return { dir, manifest };
  }
  return undefined;
}

/** The real folder of a dependency; `undefined` if it is not installed and the program can do without it. */
async function findDependency(context: FileContext, { user, name, need }: Dependency): Promise<string | undefined> {
  const manifest = (): string => showManifestIn(user.dir, context);
  if (!PACKAGE_NAME.test(name) || name.includes('\0')) {
    throw new SlipwayError('INVALID_FILE', `${manifest()} depends on ${show(name)}, which is no package name.`);
  }

  const dir = await locate(context, user.dir, name);
  if (dir !== undefined) return dir;

  if (need === 'required') {
    throw new SlipwayError(
      'MISSING_INPUT',
      `${manifest()} depends on '${name}', which is in no node_modules folder at or above it. ` +
        'Install the dependencies first.',
    );
  }
  if (need === 'peer') {
    context.logger.warn(
      `${manifest()} has the peer dependency '${name}', which is not installed and so does not ship.`,
    );
  }
  return undefined;
}

async function locate({ fs }: FileContext, from: string, name: string): Promise<string | undefined> {
  for (const folder of [from, ...ancestorsOf(from)]) {
    if (basename(folder) === 'node_modules') continue;
    const path = join(folder, 'node_modules', name);
    const stat = await statThroughLinks(fs, path);
    if (stat?.type === 'directory') return fs.realpath(path);
  }
  return undefined;
}

// Finds the packages that a Node program needs in production, where Node itself would: from each package's real folder
// upwards. That holds for the layouts of npm, Yarn, pnpm and workspaces alike.
import { basename, join, sep } from 'node:path';
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import { ancestorsOf, relativePath } from '../../files/paths.js';
import { statThroughLinks } from '../../files/walk.js';
import { needsOf, readManifest, showManifestIn, type Need, type PackageManifest } from './package-manifest.js';

export interface InstalledPackage {
  /** The real folder, with no symlink in its path. */
  readonly dir: string;
  readonly manifest: PackageManifest;
  /** What each name that it may import leads to. */
  readonly needs: Map<string, InstalledPackage>;
}

export interface PackageGraph {
  readonly program: InstalledPackage;
  /** All that ship, the program first, and the nearest to it next. */
  readonly packages: readonly InstalledPackage[];
  readonly warnings: readonly string[];
}

interface Dependency {
  readonly user: InstalledPackage;
  readonly name: string;
  readonly need: Need;
}

const PACKAGE_NAME = /^(@[^/\\.][^/\\]*\/)?[^/\\.][^/\\]*$/;

/** `started` are the packages that hold an entry file. They ship even if only development depends on them. */
export async function findPackages(
  context: FileContext,
  packageDir: string,
  started: readonly { name: string; dir: string }[],
): Promise<PackageGraph> {
  const packages = new Map<string, InstalledPackage>();
  const warnings: string[] = [];
  const possible: { user: InstalledPackage; name: string; dir: string }[] = [];
  const unread: InstalledPackage[] = [];

  async function load(dir: string): Promise<InstalledPackage> {
    if (!packages.has(dir)) {
      const manifest = (await readManifest(context, dir)) ?? {};
      packages.set(dir, { dir, manifest, needs: new Map() });
      unread.push(packages.get(dir)!);
    }
    return packages.get(dir)!;
  }

  async function addNeed({ user, name, need }: Dependency): Promise<void> {
    // A package manager may have installed a published copy of the program for its plugin.
    const isPluginOfProgram = name === program.manifest.name && (need === 'peer' || need === 'possible');
    const dir = isPluginOfProgram ? program.dir : await findDependency(context, { user, name, need });
    if (dir === undefined && need === 'peer') warnings.push(missingPeer(context, user, name));
    if (dir === undefined) return;
    if (need === 'possible') possible.push({ user, name, dir });
    else user.needs.set(name, await load(dir));
  }

  async function readNeeds(): Promise<void> {
    for (let user = unread.shift(); user; user = unread.shift()) {
      context.signal.throwIfAborted();
      const needs = needsOf(user.manifest, { isProgram: user === program });
      for (const [name, need] of needs) await addNeed({ user, name, need });
    }
  }

  const program = await load(await context.fs.realpath(packageDir));
  await readNeeds();
  for (const { name, dir } of started) {
    if (!packages.has(dir) && !program.needs.has(name)) program.needs.set(name, await load(dir));
    await readNeeds();
  }

  for (const { user, name, dir } of possible) {
    const shipped = packages.get(dir);
    if (shipped) user.needs.set(name, shipped);
  }
  return { program, packages: [...packages.values()], warnings };
}

/** Whether a package is still in its working folder, among files that would never be published. */
export function isLinked({ dir }: InstalledPackage, program: InstalledPackage): boolean {
  const isInstalled =
    packageAround(dir)?.dir === dir || relativePath(program.dir, dir).split('/').includes('node_modules');
  return !isInstalled;
}

/** The innermost package in a node_modules folder that is `path` or holds it, going by the path alone. */
export function packageAround(path: string): { name: string; dir: string } | undefined {
  const names = path.split(sep);
  const start = names.lastIndexOf('node_modules') + 1;
  const end = start + (names[start]?.startsWith('@') ? 2 : 1);
  const name = names.slice(start, end).join('/');
  return start > 0 && PACKAGE_NAME.test(name) ? { name, dir: names.slice(0, end).join(sep) } : undefined;
}

function missingPeer(context: FileContext, user: InstalledPackage, name: string): string {
  const manifest = showManifestIn(user.dir, context);
  return `${manifest} has the peer dependency '${name}', which is not installed and so does not ship.`;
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

// Finds the packages that a Node program needs in production, where Node itself would: from each package's real folder upwards.
// That holds for the layouts of npm, Yarn, pnpm and workspaces alike.
import { basename, join } from 'node:path';
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import type { FileContext } from '../../files/file-context.js';
import { ancestorsOf, compareText, displayPath } from '../../files/paths.js';
import { statThroughLinks } from '../../files/walk.js';
import { readManifest, type PackageManifest } from './package-manifest.js';

export interface InstalledPackage {
  /** The real folder, with no symlink in its path. */
  readonly dir: string;
  readonly manifest: PackageManifest;
  /** What each name that it may import leads to. */
  readonly needs: Map<string, InstalledPackage>;
}

/** A `'possible'` package is an optional peer: it is used if something else ships it, so that a dev tool does not come along. */
type Need = 'required' | 'optional' | 'peer' | 'possible';

const PACKAGE_NAME = /^(@[^/\\.][^/\\]*\/)?[^/\\.][^/\\]*$/;

export async function findPackages(context: FileContext, packageDir: string): Promise<InstalledPackage> {
  const packages = new Map<string, InstalledPackage>();
  const load = async (dir: string): Promise<InstalledPackage> => {
    if (!packages.has(dir)) {
      packages.set(dir, { dir, manifest: (await readManifest(context, dir)) ?? {}, needs: new Map() });
    }
    return packages.get(dir)!;
  };
  const root = await load(await context.fs.realpath(packageDir));
  const possible: { user: InstalledPackage; name: string; dir: string }[] = [];
  for (const user of packages.values()) {
    context.signal.throwIfAborted();
    const manifestPath = show(displayPath(context.dir, join(user.dir, 'package.json')));
    for (const [name, need] of needsOf(user.manifest, user === root)) {
      if (!PACKAGE_NAME.test(name) || name.includes('\0')) {
        throw new SlipwayError('INVALID_FILE', `${manifestPath} depends on ${show(name)}, which is no package name.`);
      }
      const dir = await locate(context, user.dir, name);
      if (dir === undefined) {
        if (need === 'required') {
          throw new SlipwayError(
            'MISSING_INPUT',
            `${manifestPath} depends on '${name}', which is in no node_modules folder at or above it. Install the dependencies first.`,
          );
        }
        if (need === 'peer') {
          context.logger.warn(
            `${manifestPath} has the peer dependency '${name}', which is not installed and so does not ship.`,
          );
        }
      } else if (need === 'possible') {
        possible.push({ user, name, dir });
      } else {
        user.needs.set(name, await load(dir));
      }
    }
  }
  for (const { user, name, dir } of possible) if (packages.has(dir)) user.needs.set(name, packages.get(dir)!);
  return root;
}

/** Warns if the package.json that governs an entry file has dependencies that the program's lacks, as when `packageDir` was forgotten. */
export async function warnOfOtherPackage(
  context: FileContext,
  entryFile: string,
  program: InstalledPackage,
): Promise<void> {
  for (const folder of ancestorsOf(entryFile)) {
    const manifest = await readManifest(context, folder).catch(() => undefined);
    if (!manifest) continue;
    const [name] =
      needsOf(manifest, true).find(([other, need]) => need === 'required' && !program.needs.has(other)) ?? [];
    if (name !== undefined) {
      const shown = (path: string): string => show(displayPath(context.dir, path));
      context.logger.warn(
        `${shown(entryFile)} belongs to ${shown(join(folder, 'package.json'))}, whose dependencies, such as '${name}', do not ship. To ship them, set packageDir to that folder.`,
      );
    }
    return;
  }
}

function needsOf(manifest: PackageManifest, isRoot: boolean): [name: string, need: Need][] {
  const namesIn = (group: unknown): string[] =>
    typeof group === 'object' && group !== null && !Array.isArray(group) ? Object.keys(group) : [];
  const needs = new Map<string, Need>();
  const forDevelopment = isRoot ? namesIn(manifest.devDependencies) : [];
  for (const name of namesIn(manifest.peerDependencies)) {
    needs.set(name, forDevelopment.includes(name) ? 'possible' : 'peer');
  }
  for (const name of namesIn(manifest.peerDependenciesMeta)) {
    if (manifest.peerDependenciesMeta![name]?.optional) needs.set(name, 'possible');
  }
  // A published package need not list what it bundles among its dependencies.
  const bundled = manifest.bundleDependencies ?? manifest.bundledDependencies;
  if (!isRoot && Array.isArray(bundled)) {
    for (const name of bundled) if (typeof name === 'string') needs.set(name, 'optional');
  }
  for (const name of namesIn(manifest.dependencies)) needs.set(name, 'required');
  for (const name of namesIn(manifest.optionalDependencies)) needs.set(name, 'optional');
  return [...needs].sort(([a], [b]) => compareText(a, b));
}

async function locate({ fs }: FileContext, from: string, name: string): Promise<string | undefined> {
  for (const folder of [from, ...ancestorsOf(from)]) {
    const path = join(folder, 'node_modules', name);
    if (basename(folder) !== 'node_modules' && (await statThroughLinks(fs, path))?.type === 'directory') {
      return fs.realpath(path);
    }
  }
  return undefined;
}

// Ships a package from its working folder, as publishing it would.
import { posix } from 'node:path';
import { CopySpec } from '../../copy/copy-spec.js';
import { foldersAbove } from '../../copy/entry-paths.js';
import { show } from '../../errors/describe.js';
import type { FileContext } from '../../files/file-context.js';
import { childPath, displayPath } from '../../files/paths.js';
import { statThroughLinks } from '../../files/walk.js';
import { warnOnce } from '../../files/warn-once.js';
import type { BuildOutputs } from '../distribution/build-outputs.js';
import { isRecord, showManifestIn, textsIn, type PackageManifest } from './package-manifest.js';
import { packedFiles } from './packed-files.js';
import { warnOfSecrets } from './secrets.js';

interface WorkingPackage {
  readonly dir: string;
  readonly manifest: PackageManifest;
}

/** The conditions of `exports` that Node heeds unasked. */
const CONDITIONS = ['node-addons', 'node', 'module-sync', 'import', 'require', 'default'];
const MAIN_ENDINGS = ['', '.js', '.json', '.node', '/index.js', '/index.json', '/index.node'];
/** Node does not strip the types from a file in node_modules. */
const TYPESCRIPT = /\.([cm]?ts|tsx)$/;

/** The files by their paths in the package, and a spec that holds just those. */
export async function publishedPart(
  context: FileContext,
  source: WorkingPackage,
  outputs: BuildOutputs,
): Promise<{ files: string[]; layout: CopySpec }> {
  const { dir } = source;
  const { isOutput } = await outputs.below(dir);
  const { files, links, named } = await packedFiles(context, source, isOutput);

  const unnamed = files.filter((path) => !named.has(path)).map((path) => childPath(dir, path));
  const manifest = showManifestIn(dir, context);
  warnOfSecrets(context, unnamed, `Leave it out with "files" in ${manifest} or an .npmignore, or name it in "files".`);
  await warnOfLinks(context, dir, links);

  const kept = new Set([...files, ...files.flatMap(foldersAbove)]);
  return { files, layout: new CopySpec().from(dir).exclude(({ path }) => !kept.has(path)) };
}

async function warnOfLinks(context: FileContext, dir: string, links: readonly string[]): Promise<void> {
  for (const path of links.filter((link) => !link.split('/').includes('node_modules'))) {
    const file = childPath(dir, path);
    if (!(await statThroughLinks(context.fs, file))) continue;
    warnOnce(context, [`${show(displayPath(context.dir, file))} does not ship, because npm packs no symlinks.`]);
  }
}

/** Warns if an import of the package would find no JavaScript among the `files` that ship. */
export function warnIfUnbuilt(context: FileContext, { dir, manifest }: WorkingPackage, files: readonly string[]): void {
  const loadable = new Set(files.filter((path) => !TYPESCRIPT.test(path)));
  const missing = waysIn(manifest).find((choices) => !choices.some((path) => isAmong(loadable, path)))?.[0];
  if (missing === undefined) return;

  const problem = TYPESCRIPT.test(missing) ? 'which Node does not load from node_modules' : 'which does not ship';
  warnOnce(context, [
    `${showManifestIn(dir, context)} leads to ${show(missing)}, ${problem}. ` +
      'Build that package first, and see that its "files" select the result.',
  ]);
}

/** For each thing that the package offers, the paths of which it needs one. */
function waysIn({ exports, main, bin }: PackageManifest): string[][] {
  const commands = textsIn(isRecord(bin) ? Object.values(bin) : bin).map((path) => [path]);
  if (exports === undefined || exports === null) {
    const mains = textsIn(main).map((path) => [...MAIN_ENDINGS.map((ending) => path + ending), 'index.js']);
    return [...mains, ...commands];
  }

  const hasSubpaths = isRecord(exports) && Object.keys(exports).some((key) => key.startsWith('.'));
  const targets = (hasSubpaths ? Object.values(exports) : [exports]).map(targetsOf);
  return [...targets.filter((paths) => paths.length > 0), ...commands];
}

function targetsOf(target: unknown): string[] {
  if (Array.isArray(target)) return target.flatMap(targetsOf);
  if (isRecord(target)) return CONDITIONS.flatMap((condition) => targetsOf(target[condition]));
  return textsIn(target).filter((path) => !/\.d\.[cm]?ts$/.test(path));
}

/** A `*` stands for any text, and so does what follows a last slash. */
function isAmong(files: ReadonlySet<string>, target: string): boolean {
  const [start = '', end] = posix.normalize(target).replace(/\/$/, '/*').split('*');
  if (end === undefined) return files.has(start);
  return [...files].some((path) => path.startsWith(start.replace(/^\.\//, '')) && path.endsWith(end));
}

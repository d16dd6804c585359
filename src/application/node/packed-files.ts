// Lists the files that `npm pack` would take from a package's working folder. Unlike npm it heeds no .gitignore, since
// that is where a private package lists what it has built.
import { join, posix } from 'node:path';
import { below, nameOf, parentOf } from '../../copy/entry-paths.js';
import { decodeText } from '../../files/decode-text.js';
import type { FileContext } from '../../files/file-context.js';
import { ancestorsOf, childPath, compareText, isWithin, relativePath } from '../../files/paths.js';
import type { FileDetails } from '../../files/patterns.js';
import { FIXED, LITTER, PackRules, type Candidate } from './pack-rules.js';
import { commandsOf, readManifest, textsIn, type PackageManifest } from './package-manifest.js';

export interface Packed {
  /** The paths below the package's folder. */
  readonly files: string[];
  /** The symlinks among what the rules select. npm packs none. */
  readonly links: string[];
  /** The files that the manifest lists one by one. */
  readonly named: ReadonlySet<string>;
}

/** A folder on the way to a file, with the rules that start there. */
interface Level {
  readonly path: string;
  readonly rules: PackRules;
  /** Whether it was kept by its own name. Only then can its rules take back what those above have dropped. */
  readonly mayOverrule: boolean;
}

/** The `files` of a manifest as lines of an ignore file. Single files outrank all patterns. */
interface Listing {
  readonly patterns: string[];
  readonly singleFiles: string[];
  readonly named: Set<string>;
}

const IGNORE_FILE = '.npmignore';

/** What `isLeftOut` names is not searched. */
export async function packedFiles(
  context: FileContext,
  { dir, manifest }: { dir: string; manifest: PackageManifest },
  isLeftOut: (file: FileDetails) => boolean,
): Promise<Packed> {
  const listing = await listingOf(context, dir, manifest);
  const packed: Packed = { files: [], links: [], named: listing?.named ?? new Set() };
  const litter = await PackRules.of(LITTER);

  async function search(levels: readonly Level[]): Promise<void> {
    context.signal.throwIfAborted();
    const folder = levels.at(-1)!.path;
    const children = await context.fs.readdir(childPath(dir, folder));
    for (const { name, type } of children.toSorted((a, b) => compareText(a.name, b.name))) {
      const path = below(folder, name);
      const isDirectory = type === 'directory';
      const isKept = !name.includes('*') && keeps(levels, { path, asFolder: isDirectory });
      if (!isKept || isLeftOut({ path, name, isDirectory })) continue;

      if (isDirectory) await search([...levels, await levelOf(path, levels)]);
      else if (type === 'symlink') packed.links.push(path);
      else if (type === 'file') packed.files.push(path);
    }
  }

  async function levelOf(path: string, above: readonly Level[]): Promise<Level> {
    // npm holds a listed file against an ignore file one folder down, and no further.
    const namedHere = above.length > 1 ? [] : [...packed.named].filter((file) => parentOf(file) === path);
    const lines = [
      ...(await ignoreLinesIn(context, childPath(dir, path))),
      ...namedHere.map((file) => `!${nameOf(file)}`),
    ];
    const mayOverrule = [path, `${path}/`].some((spelling) => keeps(above, { path: spelling, asFolder: false }));
    return { path, rules: litter.followedBy(await PackRules.of(lines)), mayOverrule };
  }

  const lines = [
    ...(await workspaceLines(context, dir)),
    ...(listing ? ['*', ...listing.patterns, ...listing.singleFiles] : await ignoreLinesIn(context, dir)),
    ...FIXED,
    ...(await programsOf(context, dir, manifest)).map((path) => `!/${posix.normalize(path)}`),
  ];
  await search([{ path: '', rules: litter.followedBy(await PackRules.of(lines)), mayOverrule: true }]);
  return packed;
}

function keeps(levels: readonly Level[], { path, asFolder }: Candidate): boolean {
  let isKept = true;
  for (const level of levels) {
    if (!isKept && !level.mayOverrule) continue;
    const pathThere = level.path === '' ? path : path.slice(level.path.length + 1);
    isKept = level.rules.keeps({ path: pathThere, asFolder }) ?? isKept;
  }
  return isKept;
}

async function listingOf({ fs }: FileContext, dir: string, { files }: PackageManifest): Promise<Listing | undefined> {
  if (!files) return undefined;

  const listing: Listing = { patterns: [], singleFiles: [], named: new Set() };
  for (const given of textsIn(files)) {
    const entry = given.replace(/^\.\//, '/').replace(/\/\*$/, '/**');
    const type = (await fs.lstat(join(dir, entry.replace(/^!+/, ''))).catch(() => undefined))?.type;
    if (type === undefined) listing.patterns.push(`!${entry}`);
    if (type === 'directory') listing.patterns.push(`!${entry}`, `!${entry}/**`);
    // Of two entries for one file, the first counts.
    if (type === 'file' || type === 'symlink') listing.singleFiles.unshift(`!${entry}`);
    if (type === 'file' && !entry.startsWith('!')) listing.named.add(entry.replace(/^\//, ''));
  }
  return listing;
}

async function programsOf(context: FileContext, dir: string, manifest: PackageManifest): Promise<string[]> {
  const commands = await commandsOf(context, dir, manifest);
  return textsIn([manifest.main, manifest.browser, ...commands.values()]);
}

async function ignoreLinesIn({ fs }: FileContext, folder: string): Promise<string[]> {
  const file = join(folder, IGNORE_FILE);
  if ((await fs.stat(file))?.type !== 'file') return [];
  return decodeText(await fs.readFile(file), 'utf-8').split(/\r\n?|\n/);
}

/** For a member of a workspace, the ignore files from the workspace's root down to it hold as if they were its own. */
async function workspaceLines(context: FileContext, dir: string): Promise<string[]> {
  const above = ancestorsOf(dir);
  for (const root of above) {
    const { workspaces } = (await readManifest(context, root).catch(() => undefined)) ?? {};
    const members = textsIn((workspaces as { packages?: unknown } | undefined)?.packages ?? workspaces);
    const rules = await PackRules.of(members.map((pattern) => pattern.replace(/^(!?)(\.\/)?(.*?)\/?$/, '$1/$3')));
    const isMember = rules.keeps({ path: relativePath(root, dir), asFolder: false }) === false;
    if (!isMember) continue;

    const lines: string[] = [];
    for (const folder of above.filter((other) => isWithin(root, other)).reverse()) {
      lines.push(...(await ignoreLinesIn(context, folder)));
    }
    return lines;
  }
  return [];
}

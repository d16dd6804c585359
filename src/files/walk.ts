// Lists what is below a folder, in an order that is the same on every machine.
import type { FileStat, FileSystem } from '../adapters/file-system.js';
import { codeOf } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { childPath, compareText } from './paths.js';
import type { Matcher } from './patterns.js';

/** Something found below a folder. */
export interface WalkedEntry {
  /** Relative to the folder, with `/` between its parts. */
  readonly path: string;
  /** The absolute path. */
  readonly file: string;
  /** When links are followed, only one that dangles or loops has the type `'symlink'`. */
  readonly stat: FileStat;
}

interface WalkOptions {
  readonly followSymlinks: boolean;
  readonly matcher?: Matcher;
  /** Absolute paths to leave out, with all below them. */
  readonly skip?: (file: string) => boolean;
  readonly signal?: Cancellation;
}

/** A signal, or what stands in for one where making it would cost more than the work. */
export type Cancellation = Pick<AbortSignal, 'throwIfAborted'>;

/** What Node puts in a name for bytes that are not UTF-8. No file is found under the name that results. */
const REPLACEMENT_CHARACTER = '\uFFFD';

/** Lists what is selected below a folder: each folder before its content, names in code point order. */
export async function walk(fs: FileSystem, root: string, options: WalkOptions): Promise<WalkedEntry[]> {
  const { followSymlinks, matcher, skip, signal } = options;
  const found: WalkedEntry[] = [];
  const ancestors: string[] = [];

  async function visit(folder: string, prefix: string): Promise<void> {
    signal?.throwIfAborted();
    const children = await fs.readdir(folder);
    children.sort((a, b) => compareText(a.name, b.name));

    ancestors.push(folder);
    for (const { name, type } of children) {
      const file = childPath(folder, name);
      if (skip?.(file)) continue;

      const path = prefix + name;
      const target = type === 'symlink' && followSymlinks ? await targetOf(fs, file, ancestors) : undefined;
      const details = { path, name, isDirectory: (target?.type ?? type) === 'directory' };
      if (matcher?.excludes(details)) continue;

      const mayBeUndecodable = name.includes(REPLACEMENT_CHARACTER);
      if (!matcher || matcher.includes(details)) {
        const stat = target ?? (await fs.lstat(file));
        if (!stat && mayBeUndecodable) throw undecodable(file);
        if (!stat) continue;
        found.push({ path, file, stat });
      }
      if (details.isDirectory && (!matcher || matcher.mayIncludeBelow(details))) {
        if (mayBeUndecodable && !(await fs.lstat(file))) throw undecodable(file);
        await visit(file, `${path}/`);
      }
    }
    ancestors.pop();
  }

  await visit(root, '');
  return found;
}

/** What a link leads to, unless that is nothing, or one of the folders that the walk is in. */
async function targetOf(fs: FileSystem, link: string, ancestors: readonly string[]): Promise<FileStat | undefined> {
  const stat = await statThroughLinks(fs, link);
  if (stat?.type !== 'directory') return stat;

  const real = await fs.realpath(link);
  for (const folder of ancestors) {
    if ((await fs.realpath(folder)) === real) return undefined;
  }
  return stat;
}

function undecodable(file: string): SlipwayError {
  return new SlipwayError(
    'INVALID_NAME',
    `The name of '${file}' is not valid UTF-8, so it cannot be read. Rename, remove or exclude it.`,
  );
}

/** Like `stat`, but a chain of links that never ends counts as missing. */
export function statThroughLinks(fs: FileSystem, path: string): Promise<FileStat | undefined> {
  return fs.stat(path).catch((error: unknown) => {
    if (codeOf(error) === 'ELOOP') return undefined;
    throw error;
  });
}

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

/** Lists what is selected below a folder: each folder before its content, names in code point order. */
export async function walk(fs: FileSystem, root: string, options: WalkOptions): Promise<WalkedEntry[]> {
  const { followSymlinks, matcher, skip, signal } = options;
  const found: WalkedEntry[] = [];
  const ancestors: string[] = [];

  async function visit(folder: string, prefix: string): Promise<void> {
    signal?.throwIfAborted();
    ancestors.push(folder);
    for (const { name, type } of (await fs.readdir(folder)).sort((a, b) => compareText(a.name, b.name))) {
      const file = childPath(folder, name);
      if (skip?.(file)) continue;
      const path = prefix + name;
      const link = type === 'symlink' && followSymlinks ? await follow(file) : undefined;
      const details = { path, name, isDirectory: (link?.type ?? type) === 'directory' };
      if (matcher?.excludes(details)) continue;
      if (matcher?.includes(details) ?? true) {
        const stat = link ?? (await fs.lstat(file));
        if (!stat && name.includes('\uFFFD')) throw undecodable(file);
        if (!stat) continue;
        found.push({ path, file, stat });
      }
      if (!details.isDirectory || matcher?.mayIncludeBelow(details) === false) continue;
      if (name.includes('\uFFFD') && !(await fs.lstat(file))) throw undecodable(file);
      await visit(file, `${path}/`);
    }
    ancestors.pop();
  }

  async function follow(file: string): Promise<FileStat | undefined> {
    const stat = await statThroughLinks(fs, file);
    if (stat?.type !== 'directory') return stat;
    const real = await fs.realpath(file);
    for (const folder of ancestors) if ((await fs.realpath(folder)) === real) return undefined;
    return stat;
  }

  await visit(root, '');
  return found;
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

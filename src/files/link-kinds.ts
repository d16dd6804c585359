// Tells whether a link will lead to a folder, before it is in its place. Windows must know when the link is made.
import { posix, resolve } from 'node:path';
import type { FileSystem } from '../adapters/file-system.js';

type LinkKind = 'file' | 'dir';

interface PlannedEntry {
  readonly path: string;
  readonly type: 'file' | 'directory' | 'symlink';
  readonly linkTarget?: string;
}

const MOST_LINKS = 40;

/** The links among the entries that a folder is about to hold. */
export class LinkKinds {
  readonly #fs: FileSystem;
  readonly #dir: string;
  readonly #entries: readonly PlannedEntry[];
  #byPath: ReadonlyMap<string, PlannedEntry> | undefined;

  constructor(fs: FileSystem, dir: string, entries: readonly PlannedEntry[]) {
    this.#fs = fs;
    this.#dir = dir;
    this.#entries = entries;
  }

  async kindOf(link: string): Promise<LinkKind> {
    const byPath = this.#byPath ?? new Map(this.#entries.map((entry) => [entry.path, entry]));
    this.#byPath = byPath;

    const end = destinationOf(link, byPath);
    if (end === '.' || byPath.get(end)?.type === 'directory') return 'dir';
    return byPath.has(end) ? 'file' : kindAt(this.#fs, resolve(this.#dir, end));
  }
}

/** What a path leads to now. A link that leads nowhere counts as one to a file. */
export async function kindAt(fs: FileSystem, path: string): Promise<LinkKind> {
  return (await fs.stat(path).catch(() => undefined))?.type === 'directory' ? 'dir' : 'file';
}

/** Follows a path through the planned links. It may end outside the folder. */
function destinationOf(path: string, byPath: ReadonlyMap<string, PlannedEntry>): string {
  const ahead = path.split('/');
  let here = '.';
  let links = 0;
  while (ahead.length > 0 && links < MOST_LINKS) {
    const next = posix.join(here, ahead.shift()!);
    const target = byPath.get(next)?.linkTarget;
    if (target === undefined) {
      here = next;
    } else {
      links++;
      if (/^(\/|\w:)/.test(target)) here = target;
      else ahead.unshift(...target.split('/'));
    }
  }
  return here;
}

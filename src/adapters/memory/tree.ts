// The nodes of the in-memory file system, and how a path leads to one.
import { basename, dirname, join, parse, resolve, sep } from 'node:path';
import { systemError, type Call } from './system-error.js';

interface Metadata {
  mode: number;
  mtimeMs: number;
  ctimeMs: number;
  readonly ino: number;
}

type File = Metadata & { readonly type: 'file'; chunks: Uint8Array[] };
type Folder = Metadata & { readonly type: 'directory'; readonly children: Map<string, TreeNode> };
type Symlink = Metadata & { readonly type: 'symlink'; readonly target: string };
export type TreeNode = File | Folder | Symlink;

/** Where a path leads. `node` is missing if only the last part does not exist. */
export interface Place {
  readonly folder: Folder;
  readonly name: string;
  /** The path without symlinks. */
  readonly real: string;
  readonly node: TreeNode | undefined;
}

/** How to walk a path. */
interface Walk {
  /** What an error reports, wherever on the way it arises. */
  readonly call: Call;
  /** Whether a symlink at the end of the path is followed. Those on the way always are. */
  readonly follow: boolean;
  /** With it, missing folders on the way are created and reported. */
  readonly onNewFolder?: (real: string) => void;
}

const MOST_LINKS = 40;
/** The least step of a change time, in milliseconds. */
const TICK = 2 ** -10;

export class Tree {
  readonly #now: () => number;
  readonly #root: Folder;
  #lastChangeTime = 0;
  #lastIno = 0;

  constructor(now: () => number) {
    this.#now = now;
    this.#root = this.newFolder();
  }

  newFile(): File {
    return { type: 'file', chunks: [], ...this.#newMetadata(0o644) };
  }

  newFolder(): Folder {
    return { type: 'directory', children: new Map(), ...this.#newMetadata(0o755) };
  }

  newSymlink(target: string): Symlink {
    return { type: 'symlink', target, ...this.#newMetadata(0o777) };
  }

  markChanged(node: TreeNode, what: 'content' | 'metadata'): void {
    node.ctimeMs = this.#nextChangeTime();
    if (what === 'content') node.mtimeMs = this.#now();
  }

  locate(path: string, walk: Walk, linksFollowed = 0): Place {
    const absolute = resolve(sep, path);
    if (absolute === parse(absolute).root) return { folder: this.#root, name: '', real: absolute, node: this.#root };

    const above = this.locate(dirname(absolute), { ...walk, follow: true }, linksFollowed);
    const folder = above.node ?? this.#createOnTheWay(above, walk);
    if (folder?.type !== 'directory') throw systemError(folder ? 'ENOTDIR' : 'ENOENT', walk.call);

    const name = basename(absolute);
    const node = folder.children.get(name);
    if (node?.type !== 'symlink' || !walk.follow) return { folder, name, real: join(above.real, name), node };

    if (linksFollowed >= MOST_LINKS) throw systemError('ELOOP', walk.call);
    return this.locate(resolve(above.real, node.target), { call: walk.call, follow: true }, linksFollowed + 1);
  }

  #createOnTheWay(place: Place, { onNewFolder }: Walk): Folder | undefined {
    if (!onNewFolder) return undefined;
    const folder = this.newFolder();
    place.folder.children.set(place.name, folder);
    onNewFolder(place.real);
    return folder;
  }

  #newMetadata(mode: number): Metadata {
    this.#lastIno++;
    return { mode, mtimeMs: this.#now(), ctimeMs: this.#nextChangeTime(), ino: this.#lastIno };
  }

  /** Change times always move forward, even while the clock stands still. */
  #nextChangeTime(): number {
    this.#lastChangeTime = Math.max(this.#now(), this.#lastChangeTime) + TICK;
    return this.#lastChangeTime;
  }
}

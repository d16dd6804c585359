// The nodes of the in-memory file system, and how a path leads to one.
import { basename, dirname, join, parse, resolve, sep } from 'node:path';

interface Metadata {
  mode: number;
  mtimeMs: number;
  ctimeMs: number;
  readonly ino: number;
}

type Content =
  | { readonly type: 'file'; chunks: Uint8Array[] }
  | { readonly type: 'directory'; readonly children: Map<string, TreeNode> }
  | { readonly type: 'symlink'; readonly target: string };
export type TreeNode = Metadata & Content;
type Folder = TreeNode & { type: 'directory' };

/** Where a path leads. `node` is missing if only the last part does not exist. */
export interface Place {
  readonly folder: Folder;
  readonly name: string;
  readonly real: string;
  readonly node: TreeNode | undefined;
}

const MOST_LINKS = 40;

export function systemError(code: string, operation: string, path: string): Error {
  return Object.assign(new Error(`${code}: ${operation} '${path}'`), { code, syscall: operation, path });
}

export class Tree {
  readonly #now: () => number;
  readonly #root: Folder;
  #lastStamp = 0;
  #nextIno = 1;

  constructor(now: () => number) {
    this.#now = now;
    this.#root = this.create({ type: 'directory', children: new Map() }, 0o755);
  }

  create<T extends Content>(content: T, mode: number): T & Metadata {
    return { ...content, mode, mtimeMs: this.#now(), ctimeMs: this.#stamp(), ino: this.#nextIno++ };
  }

  markChanged(node: TreeNode, what: 'content' | 'metadata'): void {
    node.ctimeMs = this.#stamp();
    if (what === 'content') node.mtimeMs = this.#now();
  }

  /** Follows `path`. With `onNewFolder`, missing folders on the way are created and reported. */
  locate(operation: string, path: string, followLast: boolean, onNewFolder?: (real: string) => void, links = 0): Place {
    const absolute = resolve(sep, path);
    if (absolute === parse(absolute).root) return { folder: this.#root, name: '', real: absolute, node: this.#root };
    const above = this.locate(operation, dirname(absolute), true, onNewFolder, links);
    let folder = above.node;
    if (!folder && onNewFolder) {
      above.folder.children.set(above.name, (folder = this.create({ type: 'directory', children: new Map() }, 0o755)));
      onNewFolder(above.real);
    }
    if (folder?.type !== 'directory') throw systemError(folder ? 'ENOTDIR' : 'ENOENT', operation, path);
    const name = basename(absolute);
    const node = folder.children.get(name);
    if (node?.type !== 'symlink' || !followLast) return { folder, name, real: join(above.real, name), node };
    if (links >= MOST_LINKS) throw systemError('ELOOP', operation, path);
    return this.locate(operation, resolve(above.real, node.target), true, undefined, links + 1);
  }

  /** Change times always move forward, even while the clock stands still. */
  #stamp(): number {
    return (this.#lastStamp = Math.max(this.#now(), this.#lastStamp) + 2 ** -10);
  }
}

// What the operations of the in-memory file system share: finding a path, changing the tree, and telling watchers.
import { basename, dirname, resolve } from 'node:path';
import { invalidSetting } from '../../checks/values.js';
import { codeOf } from '../../errors/describe.js';
import type { Clock } from '../clock.js';
import type { Environment } from '../environment.js';
import type { FileSystem } from '../file-system.js';
import { systemError, type Call } from './system-error.js';
import { Tree, type Place, type TreeNode } from './tree.js';

export type FileCall = Call<keyof FileSystem>;

/** Gives the code with which an operation fails, if it does. */
type Fault = (operation: keyof FileSystem, path: string) => string | undefined;

interface Watcher {
  readonly folder: string;
  readonly listener: (name: string) => void;
}

interface Lookup {
  /** Whether a symlink at the end of the path is followed. */
  readonly follow: boolean;
  /** Whether missing folders on the way are created. */
  readonly create?: boolean;
  /** Which of the call's paths to look up; by default the first. */
  readonly path?: string;
}

export class MemoryDisk {
  readonly tree: Tree;
  readonly faults = new Set<Fault>();
  readonly watchers = new Set<Watcher>();
  readonly locks = new Set<string>();
  readonly #environment: Environment;

  constructor(clock: Clock, environment: Environment) {
    this.tree = new Tree(() => clock.now());
    this.#environment = environment;
  }

  /** Where a path leads, whether or not its last part exists. Injected errors strike here. */
  locate(call: FileCall, { follow, create, path = call.path }: Lookup): Place {
    for (const decide of this.faults) {
      const code = decide(call.operation, path);
      if (code !== undefined) throw systemError(code, call);
    }

    const { cwd } = this.#environment;
    if (typeof cwd !== 'string') throw invalidSetting('environment.cwd', 'a string', cwd);
    const onNewFolder = create ? (real: string) => this.#notify(real) : undefined;
    return this.tree.locate(resolve(cwd, path), { call, follow, onNewFolder });
  }

  existing(call: FileCall, lookup: Lookup = { follow: true }): Place & { node: TreeNode } {
    const { node, ...place } = this.locate(call, lookup);
    if (!node) throw systemError('ENOENT', call);
    return { ...place, node };
  }

  optional(call: FileCall, lookup: Lookup): Place | undefined {
    try {
      return this.locate(call, lookup);
    } catch (error) {
      if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
      throw error;
    }
  }

  put(place: Place, node: TreeNode): void {
    place.folder.children.set(place.name, node);
    this.changed(place.folder, place.real, 'content');
  }

  unlink(place: Place): void {
    place.folder.children.delete(place.name);
    this.changed(place.folder, place.real, 'content');
  }

  /** Moves a node's times on, and tells those who watch the path `real`. */
  changed(node: TreeNode, real: string, what: 'content' | 'metadata'): void {
    this.tree.markChanged(node, what);
    this.#notify(real);
  }

  #notify(real: string): void {
    for (const { folder, listener } of [...this.watchers]) {
      if (folder === dirname(real) || folder === real) listener(basename(real));
    }
  }
}

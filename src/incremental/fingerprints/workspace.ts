// A root project's folder during one run or one watch: where its state is saved, and what its files hold.
import { join, resolve } from 'node:path';
import type { FileSystem } from '../../adapters/file-system.js';
import { realLocation } from '../../files/walk.js';
import { DiskClock } from './disk-clock.js';
import { FileIndex } from './file-index.js';

export class Workspace {
  readonly stateDir: string;
  readonly clock: DiskClock;
  readonly index: FileIndex;
  readonly #realFolders = new Map<string, Promise<string>>();

  constructor(
    readonly fs: FileSystem,
    readonly dir: string,
  ) {
    this.stateDir = join(dir, '.slipway');
    this.clock = new DiskClock(fs, join(this.stateDir, '.gitignore'));
    this.index = new FileIndex(fs, this.clock);
  }

  /** Where one of the library's own folders really is. It is asked once in a run. */
  realFolder(path: string): Promise<string> {
    if (!this.#realFolders.has(path)) this.#realFolders.set(path, realLocation(this.fs, resolve(this.dir, path)));
    return this.#realFolders.get(path)!;
  }

  /** Makes it fit for the next run of a watch. */
  renew(): void {
    this.#realFolders.clear();
    this.index.forgetUnused();
  }
}

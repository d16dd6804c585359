// Changes to a folder that can all be undone, until its scratch folder is discarded.
import type { FileStat, FileSystem } from '../../adapters/file-system.js';
import { codeOf, messageOf, show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { temporarySibling } from '../../files/atomic-write.js';
import { kindAt } from '../../files/link-kinds.js';
import { childPath } from '../../files/paths.js';

/** A folder within the destination is on another device, as a container's volume is. */
const OTHER_DEVICE = 'EXDEV';

export class FolderEdits {
  readonly #fs: FileSystem;
  readonly #scratchDir: string;
  /** What was set aside on another device, and so outside the scratch folder. */
  readonly #strays: string[] = [];
  readonly #undoSteps: (() => Promise<void>)[] = [];

  constructor(fs: FileSystem, scratchDir: string) {
    this.#fs = fs;
    this.#scratchDir = scratchDir;
  }

  async remove(path: string): Promise<void> {
    let backup = this.#newBackupPath();
    try {
      await this.#fs.rename(path, backup);
    } catch (error) {
      if (codeOf(error) === 'ENOENT' && !(await this.#fs.lstat(path))) return;
      if (codeOf(error) !== OTHER_DEVICE) throw error;
      backup = this.#newStrayPath(path);
      await this.#fs.rename(path, backup);
    }
    this.#undoSteps.push(() => this.#fs.rename(backup, path));
  }

  /** Moves a file or link into place. It replaces `old` in one step, so that no reader finds the path missing. */
  async put(staged: string, target: string, old: FileStat | undefined): Promise<void> {
    const backup = this.#newBackupPath();
    const hasBackup =
      old !== undefined &&
      (await this.#copy(target, backup).then(
        () => true,
        () => false,
      ));
    if (old && !hasBackup) await this.remove(target);

    try {
      await this.#move(staged, target);
    } catch (error) {
      // Where case is ignored, two entries may have been staged as one file, which has been moved already.
      const isMoved = codeOf(error) === 'ENOENT' && !(await this.#fs.lstat(staged)) && (await this.#fs.lstat(target));
      if (isMoved) return;
      throw error;
    }
    this.#undoSteps.push(() => (hasBackup ? this.#move(backup, target) : this.#fs.remove(target)));
  }

  /** Tells whether the folder came with its content. If not, it exists and its content is still staged. */
  async addFolder(staged: string, target: string, mode: number): Promise<boolean> {
    try {
      await this.#fs.rename(staged, target);
      this.#undoSteps.push(() => this.#fs.remove(target));
      return true;
    } catch (error) {
      // Somebody else has just made it.
      if ((await this.#fs.lstat(target))?.type === 'directory') return false;
      if (codeOf(error) !== OTHER_DEVICE) throw error;
    }
    await this.#fs.mkdir(target);
    this.#undoSteps.push(() => this.#fs.remove(target));
    await this.#fs.chmod(target, mode);
    return false;
  }

  async chmod(path: string, oldMode: number, mode: number): Promise<void> {
    await this.#fs.chmod(path, mode);
    this.#undoSteps.push(() => this.#fs.chmod(path, oldMode));
  }

  /** If that fails too, it throws an error that says where the old files are. */
  async undo(cause: unknown): Promise<void> {
    const failures: unknown[] = [];
    for (const step of this.#undoSteps.toReversed()) await step().catch((error: unknown) => failures.push(error));
    if (failures.length === 0) return;
    throw new SlipwayError(
      'UNSAFE_DESTINATION',
      `The folder could not be updated (${messageOf(cause)}), nor put back as it was (${messageOf(failures[0])}). ` +
        `Until the next run, its old files are in ${show(this.#scratchDir)}.`,
      { cause },
    );
  }

  async discardScratch(): Promise<void> {
    // A second try spares the folder a leftover after a passing fault.
    for (const path of [...this.#strays, this.#scratchDir]) {
      await this.#fs.remove(path).catch(() => this.#fs.remove(path));
    }
  }

  async #move(from: string, to: string): Promise<void> {
    try {
      await this.#fs.rename(from, to);
    } catch (error) {
      if (codeOf(error) !== OTHER_DEVICE) throw error;
      const nearby = this.#newStrayPath(to);
      await this.#copy(from, nearby);
      await this.#fs.rename(nearby, to);
    }
  }

  async #copy(from: string, to: string): Promise<void> {
    const type = (await this.#fs.lstat(from))?.type;
    if (type === 'symlink') return this.#fs.symlink(await this.#fs.readlink(from), to, await kindAt(this.#fs, from));
    if (type === 'file') return this.#fs.copyFile(from, to);
    throw new SlipwayError('FILE_CHANGED', `${show(from)} is no longer a file or a symlink.`);
  }

  #newBackupPath(): string {
    return childPath(this.#scratchDir, `old-${this.#undoSteps.length}`);
  }

  #newStrayPath(beside: string): string {
    const path = temporarySibling(beside);
    this.#strays.push(path);
    return path;
  }
}

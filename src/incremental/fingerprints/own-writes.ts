// Files that a built-in task writes aside and then moves into place. They were hashed on their way, so they need not
// be read back, as long as their times show that nobody has touched them since.
import type { FileStat } from '../../adapters/file-system.js';
import { isBefore, type DiskClock, type Moment } from './disk-clock.js';

export interface WrittenFile {
  /** The absolute path that it is moved to. */
  readonly file: string;
  readonly size: number;
  readonly digest: string;
}

/** The times of one batch of files. */
interface Batch {
  readonly begun: Moment | undefined;
  readonly staged: Moment | undefined;
  readonly moved: Moment | undefined;
}

export class OwnWrites {
  readonly #clock: DiskClock;
  readonly #written = new Map<string, { written: WrittenFile; batch: Batch }>();

  constructor(clock: DiskClock) {
    this.#clock = clock;
  }

  /** `stage` writes the files where nobody else looks, and `move` puts them in place. */
  async write(stage: () => Promise<readonly WrittenFile[]>, move: () => Promise<void>): Promise<void> {
    const begun = await this.#clock.read();
    const files = await stage();
    const bytes = files.reduce((sum, { size }) => sum + size, 0);
    const staged = await this.#clock.readNextTick(bytes);
    await move();
    const batch = { begun, staged, moved: await this.#clock.readNextTick(bytes) };
    for (const written of files) this.#written.set(written.file, { written, batch });
  }

  /** The digest of a file, if it is still as it was written. It is given once. */
  takeDigest(file: string, stat: FileStat): string | undefined {
    const known = this.#written.get(file);
    if (!known) return undefined;
    this.#written.delete(file);

    const { begun, staged, moved } = known.batch;
    const isOfBatch = stat.size === known.written.size && !isBefore(stat, 'ctimeMs', begun);
    const isUntouched = isBefore(stat, 'mtimeMs', staged) && isBefore(stat, 'ctimeMs', moved);
    return isOfBatch && isUntouched ? known.written.digest : undefined;
  }
}

// The clock by which a file system stamps its files. It moves in ticks, and two edits in one tick get the same times.
import type { FileStat, FileSystem } from '../../adapters/file-system.js';

/** A time on that clock: the metadata of a file of our own, just after it was touched. */
export type Moment = FileStat;

/** Reading the clock costs about as much as reading and hashing this many bytes. */
const BYTES_PER_READING = 16 * 1024;
const MOST_READINGS = 1000;

export class DiskClock {
  readonly #fs: FileSystem;
  readonly #marker: string;
  #lastRead: Moment | undefined;

  /** `marker` is the ignore file of the saved state. */
  constructor(fs: FileSystem, marker: string) {
    this.#fs = fs;
    this.#marker = marker;
  }

  /** Whether a later edit is sure to get another change time, as far as the clock has been read. */
  isSettled(stat: FileStat): boolean {
    return isBefore(stat, 'ctimeMs', this.#lastRead);
  }

  /** Gives nothing in a folder that cannot be written to. No file is ever settled there, so each is read every time. */
  async read(): Promise<Moment | undefined> {
    try {
      await this.#fs.touch(this.#marker).catch(() => this.#fs.writeFile(this.#marker, '*\n'));
      this.#lastRead = await this.#fs.stat(this.#marker);
      return this.#lastRead;
    } catch {
      return undefined;
    }
  }

  /**
   * Reads the clock until it is later than all that has happened so far. It gives up once that has cost as much as
   * reading the `bytesAtStake` would.
   */
  async readNextTick(bytesAtStake = 0): Promise<Moment | undefined> {
    const first = await this.read();
    const readings = Math.min(MOST_READINGS, 1 + bytesAtStake / BYTES_PER_READING);
    let now = first;
    for (let count = 0; count < readings && now && now.ctimeMs === first?.ctimeMs; count++) now = await this.read();
    return now;
  }
}

/** Whether one of a file's times is surely in an earlier tick than `moment`. */
export function isBefore(stat: FileStat, time: 'mtimeMs' | 'ctimeMs', moment: Moment | undefined): boolean {
  return moment !== undefined && stat[time] + tickMsOf(stat, moment) < moment.ctimeMs;
}

/** How coarse a file's clock may be, beside the one that `moment` was read from. */
function tickMsOf(stat: FileStat, moment: Moment): number {
  const hasWholeSeconds = stat.ctimeMs % 1000 === 0;
  if (hasWholeSeconds) return 2000;
  return stat.dev === moment.dev ? 0 : 20;
}

// The records that a watch has read or written. Another process may replace one, so its metadata is checked each time.
import type { FileStat } from '../../adapters/file-system.js';
import { stampOf } from '../fingerprints/file-state.js';
import type { Workspace } from '../fingerprints/workspace.js';
import type { Reading } from './history.js';

export class KeptRecords {
  readonly #byFile = new Map<string, { stamp: string; reading: Reading }>();

  /** Calls `load` unless the file is as it was. */
  async read(workspace: Workspace, file: string, load: () => Promise<Reading>): Promise<Reading> {
    const stat = await workspace.fs.stat(file).catch(() => undefined);
    const kept = this.#byFile.get(file);
    if (stat && kept?.stamp === stampOf(stat)) return kept.reading;

    const stamp = await settledStampOf(workspace, stat);
    const reading = await load();
    this.#keep(file, stamp, reading);
    return reading;
  }

  /** The task's lock is held, or else the record differs from the last in metadata only. */
  async noteWritten(workspace: Workspace, file: string, reading: Reading): Promise<void> {
    const stat = await workspace.fs.stat(file).catch(() => undefined);
    this.#keep(file, await settledStampOf(workspace, stat), reading);
  }

  #keep(file: string, stamp: string | undefined, reading: Reading): void {
    if (stamp !== undefined && reading.record) this.#byFile.set(file, { stamp, reading });
    else this.#byFile.delete(file);
  }
}

async function settledStampOf({ clock }: Workspace, stat: FileStat | undefined): Promise<string | undefined> {
  if (!stat) return undefined;
  if (!clock.isSettled(stat)) await clock.readNextTick();
  return clock.isSettled(stat) ? stampOf(stat) : undefined;
}

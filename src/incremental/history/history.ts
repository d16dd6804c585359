// What each task last read and wrote, in one file for each task.
import { digestOf } from '../../bytes/digest.js';
import { codeOf } from '../../errors/describe.js';
import { writeAtomically } from '../../files/atomic-write.js';
import { childPath } from '../../files/paths.js';
import type { Implementation } from '../fingerprints/implementation.js';
import type { InputFingerprint } from '../fingerprints/input-fingerprint.js';
import type { FileState } from '../fingerprints/file-state.js';
import type { Workspace } from '../fingerprints/workspace.js';
import type { KeptRecords } from './kept-records.js';
import { checksumIn, decodeRecord, encodeRecord } from './record-format.js';

export interface TaskRecord {
  /** The version of the format. Version 1 may count a source that the task rewrote among `owned`. */
  readonly version: 1 | 2;
  /** The files in the outputs that the task made, in this run or an earlier one. */
  readonly owned: readonly string[];
  /** Those outside the build folder that it wrote, but that were there before any recorded run. */
  readonly adopted: readonly string[];
  /** How the task left the files that `success` does not list. */
  readonly left: readonly FileState[];
  /** Whether the actions are running, or their process was killed. */
  readonly isRunning?: boolean;
  /** Missing if the last run failed, or has not ended. */
  readonly success?: SuccessRecord;
}

/** How the task last left each file that its record knows. */
export function lastStatesIn(
  record: { readonly left: readonly FileState[]; readonly success?: Pick<SuccessRecord, 'outputs'> } | undefined,
): FileState[] {
  return [...(record?.left ?? []), ...(record?.success?.outputs ?? [])];
}

/** All that decides whether a task is up to date, at one moment. */
export interface TaskSnapshot {
  readonly implementation: Implementation;
  readonly inputs: InputFingerprint;
  /** The type and path of each declared output. */
  readonly declaredOutputs: readonly string[];
  readonly outputs: readonly FileState[];
}

export interface SuccessRecord extends TaskSnapshot {
  /** Whether the outputs hold nothing that is left over from other inputs. */
  readonly isClean: boolean;
}

/** A record with its checksum, or else why there is none. */
export interface Reading {
  readonly record?: TaskRecord;
  readonly checksum?: string;
  readonly absence?: string;
}

const UNREADABLE: Reading = { absence: 'The record of the last run is damaged, or in an unknown format.' };

export class TaskHistory {
  readonly #workspace: Workspace;
  readonly #name: string;
  readonly #file: string;
  readonly #kept: KeptRecords | undefined;

  constructor(workspace: Workspace, taskPath: string, kept?: KeptRecords) {
    const readable = taskPath.slice(1, 60).replace(/[^\w-]/g, '_');
    this.#name = `${readable}-${digestOf(taskPath).slice(0, 16)}`;
    this.#workspace = workspace;
    this.#kept = kept;
    this.#file = childPath(workspace.stateDir, `history/${this.#name}`);
  }

  get lockFile(): string {
    return childPath(this.#workspace.stateDir, `locks/${this.#name}`);
  }

  read(): Promise<Reading> {
    return this.#kept ? this.#kept.read(this.#workspace, this.#file, () => this.#load()) : this.#load();
  }

  /** Whether the record is still the one that was read. It is not decoded. */
  async hasChecksum(checksum: string | undefined): Promise<boolean> {
    return checksumIn(await this.#workspace.fs.readText(this.#file).catch(() => '')) === checksum;
  }

  /** Gives the record's checksum. */
  async write(record: TaskRecord): Promise<string> {
    const { fs } = this.#workspace;
    const { text, checksum } = encodeRecord(record);
    try {
      await writeAtomically(fs, this.#file, text);
    } catch {
      // Whatever is in the way goes, and an outdated record must not stay if the disk is full.
      await fs.remove(this.#file);
      await writeAtomically(fs, this.#file, text);
    }
    await this.#kept?.noteWritten(this.#workspace, this.#file, { record, checksum });
    return checksum;
  }

  async #load(): Promise<Reading> {
    let text: string;
    try {
      text = await this.#workspace.fs.readText(this.#file);
    } catch (error) {
      return codeOf(error) === 'ENOENT' ? { absence: 'No earlier run is recorded.' } : UNREADABLE;
    }
    return decodeRecord(text) ?? UNREADABLE;
  }
}

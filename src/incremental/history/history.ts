// What each task last read and wrote, one file a task: a line with the format's version and a checksum, then JSON.
import { writeAtomically } from '../../files/atomic-write.js';
import { digestOf } from '../../bytes/digest.js';
import { codeOf } from '../../errors/describe.js';
import { childPath } from '../../files/paths.js';
import type { Implementation } from '../fingerprints/implementation.js';
import type { InputFingerprint } from '../fingerprints/input-fingerprint.js';
import type { FileState, Workspace } from '../fingerprints/workspace.js';

const HEADER = 'slipway-history 1 ';

export interface TaskRecord {
  /** The files in the outputs that the task wrote, in this run or an earlier one. Only these are ever removed. */
  readonly owned: readonly string[];
  /** Missing if the last run failed, or has not ended. */
  readonly success?: SuccessRecord;
}

export interface SuccessRecord {
  readonly implementation: Implementation;
  readonly inputs: InputFingerprint;
  /** The type and path of each declared output. */
  readonly declaredOutputs: readonly string[];
  readonly outputs: readonly FileState[];
  /** Whether the outputs hold nothing that is left over from other inputs. */
  readonly isClean: boolean;
}

type SavedFile = [path: string, content: string, stamp: string];

interface Saved {
  owned: readonly string[];
  success?: Omit<SuccessRecord, 'inputs' | 'outputs'> & {
    values: InputFingerprint['values'];
    inputs: SavedFile[][];
    outputs: SavedFile[];
  };
}

export class TaskHistory {
  readonly #workspace: Workspace;
  readonly #name: string;
  readonly #file: string;

  constructor(workspace: Workspace, taskPath: string) {
    this.#name = `${taskPath.slice(1, 60).replace(/[^\w-]/g, '_')}-${digestOf(taskPath).slice(0, 16)}`;
    this.#workspace = workspace;
    this.#file = childPath(workspace.stateDir, `history/${this.#name}`);
  }

  get lockFile(): string {
    return childPath(this.#workspace.stateDir, `locks/${this.#name}`);
  }

  /** The record and its checksum, or else why there is none. */
  async read(): Promise<{ record?: TaskRecord; checksum?: string; absence?: string }> {
    let text = '';
    try {
      text = await this.#workspace.fs.readText(this.#file);
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return { absence: 'No earlier run is recorded.' };
    }
    const lineEnd = text.indexOf('\n');
    const [checksum, json] = [text.slice(HEADER.length, lineEnd), text.slice(lineEnd + 1)];
    if (!text.startsWith(HEADER) || checksum !== digestOf(json)) {
      return { absence: 'The record of the last run is damaged, or in an unknown format.' };
    }
    const { owned, success } = JSON.parse(json) as Saved;
    if (!success) return { record: { owned }, checksum };
    const { implementation, declaredOutputs, values, inputs, outputs, isClean } = success;
    return {
      record: {
        owned,
        success: {
          implementation,
          declaredOutputs,
          isClean,
          inputs: { values, files: inputs.map((group) => group.map(fromSaved)) },
          outputs: outputs.map(fromSaved),
        },
      },
      checksum,
    };
  }

  async write({ owned, success }: TaskRecord): Promise<void> {
    const saved: Saved = {
      owned,
      success: success && {
        ...success,
        values: success.inputs.values,
        inputs: success.inputs.files.map((group) => group.map(toSaved)),
        outputs: success.outputs.map(toSaved),
      },
    };
    const json = JSON.stringify(saved);
    const text = `${HEADER}${digestOf(json)}\n${json}`;
    const { fs } = this.#workspace;
    await writeAtomically(fs, this.#file, text).catch(async () => {
      // Whatever is in the way goes, and an outdated record must not stay if the disk is full.
      await fs.remove(this.#file);
      await writeAtomically(fs, this.#file, text);
    });
  }
}

function toSaved({ path, content, stamp }: FileState): SavedFile {
  return [path, content, stamp];
}

function fromSaved(saved: SavedFile): FileState {
  return { path: saved[0], content: saved[1], stamp: saved[2] };
}

// Keeps the record of one task through its turn.
import { resolve } from 'node:path';
import { messageOf } from '../errors/describe.js';
import { stateOf } from '../tasks/task-state.js';
import type { InputFingerprint } from './fingerprints/input-fingerprint.js';
import {
  byPath,
  DIRECTORY,
  stampOf,
  UNREAD,
  type FileState,
  type FoundFile,
  type LiveFile,
} from './fingerprints/file-state.js';
import { agreeIn } from './history/changes.js';
import { lastStatesIn, type TaskHistory, type TaskRecord } from './history/history.js';
import { listOutputFiles, OutputIndex } from './outputs/outputs.js';
import { claimsAfter, type Claims, type Ending } from './ownership/claims.js';
import { Ownership } from './ownership/ownership.js';
import { sourceTest } from './ownership/sources.js';
import type { Check } from './task-status.js';
import { historyOf, type Turn } from './turn.js';

/** What a successful run left in its outputs. */
export interface Outcome extends Claims {
  /** Whether they hold nothing that is left over from other inputs. */
  readonly isClean: boolean;
}

/** Whose the files in the outputs were at the time of a check. */
export function ownershipAt(turn: Turn, check: Check): Ownership {
  const owner = { task: turn.task, workspace: turn.workspace, outputs: check.declared };
  return new Ownership(owner, check.record, {
    isSource: sourceTest(owner, check.groups),
    isOthersWork: (file) => check.neighbours.haveLeft(file),
  });
}

export class Recorder {
  readonly history: TaskHistory;
  readonly #turn: Turn;
  #hasWarned = false;

  constructor(turn: Turn) {
    this.#turn = turn;
    this.history = historyOf(turn);
  }

  /** Saves the new metadata of files that were read and found unchanged, so that the next run need not read them. */
  async refresh({ record, inputs, outputs }: Check): Promise<void> {
    const last = record?.success;
    if (!last || agreeIn('stamp', [...last.inputs.files, last.outputs], [...inputs.files, outputs])) return;
    await this.#save({ ...record, success: { ...last, inputs, outputs } }).catch(() => undefined);
  }

  /** From here on, a process that is killed leaves a task that is not up to date. */
  async start(check: Check): Promise<void> {
    if (!check.record) return;
    // An edit that is plain to see now must not pass for the work of the killed run.
    const ownership = ownershipAt(this.#turn, check);
    const isUsers = (file: LiveFile): boolean => ['edited', 'source'].includes(ownership.standingOf(file));
    const users = new Set(check.found.filter(isUsers).map(({ path }) => path));
    const { owned, adopted, left } = check.record;
    await this.write({
      version: 2,
      owned: owned.filter((path) => !users.has(path)),
      adopted: adopted.filter((path) => !users.has(path)),
      left: [...byPath<FileState>([...left, ...check.outputs]).values()],
      isRunning: true,
    });
  }

  /** It reads no file, so that a cancelled run ends soon. */
  async failure(check: Check): Promise<void> {
    const files = (await this.#list(check)).map(unread);
    const mayStand = stateOf(this.#turn.task).outputs?.outlastFailures && check.inputFiles !== undefined;
    if (mayStand && agreeIn('stamp', [check.found.map(unread)], [files])) return this.write(check.record!);

    const claims = this.#claims(check, files, 'failed');
    await this.#writeClaims(check, claims, undefined);
  }

  /** `how` says whether the outputs were replaced whole, built from all inputs, or updated for the changed ones. */
  async success(check: Check, inputs: InputFingerprint, how: 'restored' | 'rebuilt' | 'updated'): Promise<Outcome> {
    const files = await this.#turn.workspace.index.statesOf(await this.#list(check), check.found, this.#turn);
    const claims = this.#claims(check, files, how === 'restored' ? 'restored' : 'succeeded');

    const isAllWritten = claims.states.every(({ path, stat }) => stat.type === 'directory' || claims.written.has(path));
    const isClean = isAllWritten || (how === 'updated' && check.record?.success?.isClean === true);
    const { implementation, declaredOutputs } = check;
    await this.#writeClaims(check, claims, {
      implementation,
      declaredOutputs,
      inputs,
      outputs: claims.states,
      isClean,
    });
    return { ...claims, isClean };
  }

  async write(record: TaskRecord, written?: ReadonlySet<string>): Promise<void> {
    try {
      await this.#save(record, written);
    } catch (error) {
      const warning = `Could not save the record of this run, so the task will run again: ${messageOf(error)}`;
      if (!this.#hasWarned) this.#turn.context.logger.warn(warning);
      this.#hasWarned = true;
      this.#turn.scope.records.note(this.#turn.task, { record }, written);
    }
  }

  async #save(record: TaskRecord, written?: ReadonlySet<string>): Promise<void> {
    const checksum = await this.history.write(record);
    this.#turn.scope.records.note(this.#turn.task, { record, checksum }, written);
  }

  #list({ declared }: Check): Promise<FoundFile[]> {
    return listOutputFiles(declared, this.#turn.workspace, this.#turn.context);
  }

  #claims(check: Check, files: readonly LiveFile[], ending: Ending): Claims {
    const { declared, found, isOfOthers } = check;
    const ownership = ownershipAt(this.#turn, check);
    return claimsAfter({ outputs: declared, files: found, ownership, isOfOthers }, files, ending);
  }

  async #writeClaims(check: Check, claims: Claims, success: TaskRecord['success']): Promise<void> {
    const earlier = await this.#earlierCopies(check, claims);
    const owned = [...claims.owned, ...earlier.map(({ path }) => path)];
    const left = success ? earlier : [...earlier, ...claims.states];
    await this.write({ version: 2, owned, adopted: claims.adopted, left, success }, claims.written);
  }

  /** In a shared folder, the files that the task made earlier stay its own, though it lists them no more. */
  async #earlierCopies({ record, declared }: Check, claims: Claims): Promise<FileState[]> {
    const shared = declared.filter((output) => output.isShared);
    if (!record || shared.length === 0) return [];

    const { fs, dir } = this.#turn.workspace;
    const folders = new OutputIndex(shared);
    const unlisted = new Set(record.owned);
    for (const { path } of claims.states) unlisted.delete(path);

    const copies: FileState[] = [];
    for (const state of lastStatesIn(record)) {
      const file = resolve(dir, state.path);
      if (unlisted.delete(state.path) && folders.holding(file) && (await fs.lstat(file))) copies.push(state);
    }
    return copies;
  }
}

function unread(file: FoundFile): LiveFile {
  if (file.stat.type === 'directory') return { ...file, content: DIRECTORY, stamp: '' };
  return { ...file, content: UNREAD, stamp: stampOf(file.stat) };
}

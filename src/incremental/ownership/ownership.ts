// Decides whose the files in a task's outputs are. Whatever would remove or replace one of them asks here.
import { join } from 'node:path';
import { displayPath, isWithin } from '../../files/paths.js';
import type { Cancellation } from '../../files/walk.js';
import type { Task } from '../../tasks/task.js';
import { byPath, stampOf, UNREAD, type FileState, type FoundFile } from '../fingerprints/file-state.js';
import { type Workspace } from '../fingerprints/workspace.js';
import { lastStatesIn, type TaskRecord } from '../history/history.js';
import { OutputIndex, type Output } from '../outputs/outputs.js';

/**
 * - `'own'`: the task made it, and nobody has edited it since, or it lies in the build folder.
 * - `'spare'`: the task did not make it, but it lies in the build folder, which `clean` would delete.
 * - `'unclear'`: it was there before any recorded run. It may be an old result, or a page that the task only patches.
 * - `'source'`: the task reads it.
 * - `'edited'`: the task wrote it, and somebody has changed it since.
 * - `'foreign'`: somebody else put it there.
 */
export type Standing = 'own' | 'spare' | 'unclear' | 'source' | 'edited' | 'foreign';

/** A file in the outputs. Its content is needed only if the task has written it. */
export type OutputFile = FoundFile & { readonly content?: string };

export function isUsers(standing: Standing): boolean {
  return standing === 'source' || standing === 'edited' || standing === 'foreign';
}

export interface Owner {
  readonly task: Task;
  readonly workspace: Workspace;
  readonly outputs: readonly Output[];
}

/** What is known of a file beside the task's record. */
export interface Evidence {
  readonly isSource: (file: FoundFile) => boolean;
  /** Whether it is as another task of the run left it. */
  readonly isOthersWork?: (file: OutputFile) => boolean;
}

export class Ownership {
  readonly #owner: Owner;
  readonly #record: TaskRecord | undefined;
  readonly #evidence: Evidence;
  readonly #outputs: OutputIndex;
  readonly #owned: ReadonlySet<string>;
  readonly #adopted: ReadonlySet<string>;
  readonly #lastStates: ReadonlyMap<string, FileState>;

  constructor(owner: Owner, record: TaskRecord | undefined, evidence: Evidence) {
    this.#owner = owner;
    this.#record = record;
    this.#evidence = evidence;
    this.#outputs = new OutputIndex(owner.outputs);
    this.#owned = new Set(record?.owned);
    this.#adopted = new Set(record?.adopted);
    this.#lastStates = byPath(lastStatesIn(record));
  }

  standingOf(file: OutputFile): Standing {
    const isDisposable = isInBuildFolder(this.#owner, file.file);
    const isOwned = this.#owned.has(file.path);
    // The first format took a source that the task rewrote for its own.
    const isSurelyOwned = isOwned && this.#record?.version !== 1;
    if (!isSurelyOwned && this.#evidence.isSource(file)) return 'source';
    if (isDisposable) return isOwned ? 'own' : 'spare';
    if (isOwned) return this.#isAsLeft(file) || this.isOthersWork(file) ? 'own' : 'edited';
    if (this.#adopted.has(file.path)) return this.#isAsLeft(file) ? 'unclear' : 'edited';
    return this.#isAccountedFor(file) ? 'foreign' : 'unclear';
  }

  /** Whether the task made the file, whatever has become of it since. */
  hasMade(path: string): boolean {
    return this.#owned.has(path);
  }

  /** Whether the task has written over the file, which was there before it. */
  hasAdopted(path: string): boolean {
    return this.#adopted.has(path);
  }

  /** What the file held when the task last ended. */
  lastStateOf(path: string): FileState | undefined {
    return this.#lastStates.get(path);
  }

  isOthersWork(file: OutputFile): boolean {
    return this.#evidence.isOthersWork?.(file) ?? false;
  }

  /** Reads those of the files whose standing depends on their content. */
  async withContent(files: readonly FoundFile[], signal: Cancellation): Promise<OutputFile[]> {
    const written = files.filter(({ path }) => this.#owned.has(path) || this.#adopted.has(path));
    const known = [...this.#lastStates.values()];
    const states = byPath(await this.#owner.workspace.index.statesOf(written, known, signal));
    return files.map((file) => states.get(file.path) ?? file);
  }

  #isAsLeft(file: OutputFile): boolean {
    const last = this.#lastStates.get(file.path);
    // A run that was killed has changed files without a record of it.
    return !last || this.#record?.isRunning === true || holdsState(file, last);
  }

  /** Whether the record would name the file if the task had written it. */
  #isAccountedFor({ path, file }: FoundFile): boolean {
    if (this.#lastStates.has(path)) return true;
    const output = this.#outputs.holding(file);
    if (!output || this.#record?.isRunning) return false;
    return this.#lastStates.has(displayPath(this.#owner.workspace.dir, output.path));
  }
}

export function holdsState({ stat, content }: OutputFile, state: FileState): boolean {
  return state.content === UNREAD ? state.stamp === stampOf(stat) : state.content === content;
}

/** A build folder that holds its project is none: `clean` would refuse it. */
export function isInBuildFolder({ task, workspace }: Omit<Owner, 'outputs'>, file: string): boolean {
  const { project } = task;
  if (!project) return isWithin(join(workspace.dir, 'build'), file);
  return [project, project.root].some(({ dir, buildDir }) => isWithin(buildDir, file) && !isWithin(buildDir, dir));
}

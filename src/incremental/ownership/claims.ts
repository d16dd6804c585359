// Works out which files are a task's once it has run.
import { byPath, stampOf, UNREAD, type LiveFile } from '../fingerprints/file-state.js';
import { OutputIndex, type Output } from '../outputs/outputs.js';
import type { Ownership } from './ownership.js';

export type Ending = 'restored' | 'succeeded' | 'failed';

/** The outputs as they stood before the run. */
export interface Start {
  readonly outputs: readonly Output[];
  readonly files: readonly LiveFile[];
  readonly ownership: Ownership;
  /** Whether another task of the run wrote this path. */
  readonly isOfOthers: (path: string) => boolean;
}

export interface Claims {
  /** The files, without those that are other tasks' alone. */
  readonly states: LiveFile[];
  readonly owned: string[];
  readonly adopted: string[];
  /** What this run wrote. */
  readonly written: ReadonlySet<string>;
  /** A file that the run wrote over, and that may still hold something of the user's. */
  readonly rewritten: string | undefined;
}

export function claimsAfter(start: Start, files: readonly LiveFile[], ending: Ending): Claims {
  const { ownership } = start;
  const before = byPath(start.files);
  const outputs = new OutputIndex(start.outputs);

  function isMadeWhole({ file, stat }: LiveFile): boolean {
    // A cache holds only files that a task has made from nothing.
    if (ending === 'restored') return true;
    return ending === 'succeeded' && stat.type !== 'directory' && outputs.holding(file)?.isWrittenWhole === true;
  }

  function claimOf(file: LiveFile, isWritten: boolean): 'owned' | 'adopted' | undefined {
    const old = before.get(file.path);
    if (!old) return 'owned';
    const standing = ownership.standingOf(old);
    if (standing === 'source') return undefined;
    if (standing === 'own' || isMadeWhole(file)) return 'owned';
    if (standing === 'unclear' && ownership.hasAdopted(file.path)) return 'adopted';
    if (!isWritten) return undefined;
    if (standing === 'spare' || ownership.isOthersWork(old)) return 'owned';
    if (standing === 'unclear') return 'adopted';

    // Nothing of an edit is left in a file that is back to what the task wrote before.
    if (ownership.lastStateOf(file.path)?.content !== file.content || file.content === UNREAD) return undefined;
    if (ownership.hasMade(file.path)) return 'owned';
    return ownership.hasAdopted(file.path) ? 'adopted' : undefined;
  }

  const states: LiveFile[] = [];
  const lists = { owned: [] as string[], adopted: [] as string[] };
  const written = new Set<string>();
  let rewritten: string | undefined;
  for (const file of files) {
    const isWritten = hasChanged(before.get(file.path), file) || isMadeWhole(file);
    if (!isWritten && start.isOfOthers(file.path)) continue;

    states.push(file);
    if (isWritten) written.add(file.path);
    const claim = claimOf(file, isWritten);
    if (claim) lists[claim].push(file.path);
    if (isWritten && claim !== 'owned') rewritten ??= file.path;
  }
  return { states, ...lists, written, rewritten };
}

function hasChanged(old: LiveFile | undefined, now: LiveFile): boolean {
  if (old?.stat.type !== now.stat.type) return true;
  if (now.stat.type === 'directory') return false;
  return stampOf(old.stat) !== stampOf(now.stat) || (now.content !== UNREAD && now.content !== old.content);
}

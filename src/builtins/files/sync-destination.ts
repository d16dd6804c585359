// Sorts out what the destination of a Sync holds.
import type { CopyEntry } from '../../copy/copy-entry.js';
import { parentOf } from '../../copy/entry-paths.js';
import { PatternList } from '../../files/pattern-list.js';
import { PatternReview } from '../../files/pattern-review.js';
import type { FilePattern } from '../../files/patterns.js';
import { walk, type Visit, type WalkedEntry } from '../../files/walk.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { refusal } from '../../incremental/ownership/removal-guards.js';

export interface Destination {
  /** All but what is preserved, and the folders that are there only to hold that. */
  readonly found: WalkedEntry[];
  /** Of that, what an entry can take over. */
  readonly present: WalkedEntry[];
  /** Of that, what must go. */
  readonly stale: WalkedEntry[];
  readonly review: PatternReview;
}

/** A preserved folder is entered only as far as entries go there, or a negation reaches. */
export async function surveyDestination(
  context: TaskContext,
  dir: string,
  entries: readonly CopyEntry[],
  patterns: readonly FilePattern[],
): Promise<Destination> {
  const review = new PatternReview();
  const preserves = await PatternList.compile(patterns, { startsFromAll: false, review });
  const wanted = new Map(entries.map((entry) => [entry.path, entry]));
  /** The preserved paths that were met, and the folders above them. */
  const kept = new Set<string>();

  function skip({ path, name, isDirectory }: Visit): boolean {
    const details = { path, name, isDirectory };
    if (!preserves.covers(details)) return false;
    for (let step = path; step !== '' && !kept.has(step); step = parentOf(step)) kept.add(step);
    return !wanted.has(path) && !(isDirectory && preserves.mayTakeBackBelow(details));
  }

  const { fs, signal } = context;
  const all = await walk(fs, dir, { followSymlinks: false, signal, skip: patterns.length > 0 ? skip : undefined });
  const destination: Destination = { found: [], present: [], stale: [], review };
  for (const item of all) {
    const entry = wanted.get(item.path);
    const fits = entry !== undefined && (entry.type === 'directory') === (item.stat.type === 'directory');
    if (!fits && kept.has(item.path)) {
      if (entry) throw refusal(context, 'replace', item.file, `it is preserved, and a ${entry.type} goes there`);
      continue;
    }
    destination.found.push(item);
    destination[fits ? 'present' : 'stale'].push(item);
  }
  return destination;
}

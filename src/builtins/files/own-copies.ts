// A Copy may read from the folder that it writes to. This finds the entries that are its own output.
import { sameBytes, type CopyEntry } from '../../copy/copy-entry.js';
import type { ResolvedCopy } from '../../copy/resolve.js';
import { childPath, displayPath, isWithin, relativePath } from '../../files/paths.js';
import { recordedOwnership } from '../../incremental/recorded-ownership.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { refusal } from '../../incremental/ownership/removal-guards.js';

/** The destination as it was given, and where it really is. */
interface Destination {
  readonly destination: string;
  readonly dir: string;
}

/** Those that would be copied onto themselves, and the copies that a search has come upon. */
export async function ownCopiesAmong(
  context: TaskContext,
  { destination, dir }: Destination,
  { entries, sources, roots }: Pick<ResolvedCopy, 'entries' | 'sources' | 'roots'>,
): Promise<Set<CopyEntry>> {
  const own = new Set<CopyEntry>();
  const inside = sourcesWithin(dir, { entries, sources });
  if (inside.size === 0) return own;

  const { ownership, workspace } = await recordedOwnership(context, context.task);
  const named = new Set(roots);
  const byTarget = new Map(
    entries.filter((entry) => inside.get(entry) !== entry.path).map((entry) => [entry.path, entry]),
  );

  async function isCopy(entry: CopyEntry, place: string): Promise<boolean> {
    if (named.has(entry.source!)) return false;
    if (ownership.hasMade(displayPath(workspace.dir, childPath(destination, place)))) return true;
    // Without a record, a copy is known by holding what another entry would write to it.
    const original = byTarget.get(place);
    if (original?.type !== 'file' || entry.type !== 'file') return false;
    return sameBytes(original.read(), context.fs.readStream(entry.source!));
  }

  for (const [entry, place] of inside) {
    if (await isCopy(entry, place)) {
      own.add(entry);
    } else if (place === entry.path) {
      const reason = 'it is its own source. Copy it to another folder or name';
      if (entry.content) throw refusal(context, 'replace', childPath(dir, place), reason);
      own.add(entry);
    }
  }
  return own;
}

/** The entries whose source really lies in `dir`, each with its path there. A preserved link stands for itself. */
function sourcesWithin(
  dir: string,
  { entries, sources }: Pick<ResolvedCopy, 'entries' | 'sources'>,
): Map<CopyEntry, string> {
  const inside = new Map<CopyEntry, string>();
  for (const entry of entries) {
    if (entry.source === undefined) continue;
    const real = sources.get(entry.source)!.real!;
    if (isWithin(dir, real)) inside.set(entry, relativePath(dir, real));
  }
  return inside;
}

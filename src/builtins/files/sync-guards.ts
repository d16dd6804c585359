// What a Sync checks before it removes or replaces anything in its destination.
import type { ResolvedCopy } from '../../copy/resolve.js';
import { show } from '../../errors/describe.js';
import { isTemporary } from '../../files/atomic-write.js';
import { displayPath } from '../../files/paths.js';
import type { Shadow } from '../../files/source-search.js';
import type { WalkedEntry } from '../../files/walk.js';
import { Neighbours } from '../../incremental/neighbours.js';
import { isInBuildFolder } from '../../incremental/ownership/ownership.js';
import { listOf } from '../../incremental/ownership/removal.js';
import { recordedOwnership } from '../../incremental/recorded-ownership.js';
import { turnOf } from '../../incremental/turn.js';
import { follows } from '../../incremental/unrelated-writers.js';
import { addToList, type PlanNode } from '../../plan/plan-node.js';
import type { TaskContext } from '../../tasks/task-context.js';
import { refusal, whyPrecious } from '../../incremental/ownership/removal-guards.js';

/** The sources lie outside the destination, but a symlink below one of them may lead into it. */
export async function refuseSourcesWithin(
  context: TaskContext,
  dir: string,
  { entries, sources }: ResolvedCopy,
): Promise<void> {
  const files = entries.flatMap(({ type, source }) => (type === 'file' && source ? source : []));
  const reason = await whyPrecious(context, dir, files, sources);
  if (reason) throw refusal(context, 'sync into', dir, reason);
}

/** A search from further up leaves the destination out. A file there that it would have selected is still a source. */
export async function refuseSelectedFiles(
  context: TaskContext,
  stale: readonly WalkedEntry[],
  shadows: readonly Shadow[],
): Promise<void> {
  if (stale.length === 0 || shadows.length === 0) return;
  const owner = await recordedOwnership(context, context.task);
  const files = stale.filter(({ path, stat }) => stat.type !== 'directory' && !path.split('/').some(isTemporary));

  for (const { file } of files) {
    if (owner.ownership.hasMade(displayPath(owner.workspace.dir, file))) continue;
    for (const shadow of shadows) {
      const source = shadow.sourceOf(file);
      // A search of the whole project meets the build folder by chance, but a link leads there on purpose.
      if (source === undefined || (source === file && isInBuildFolder(owner, file))) continue;
      const shown = show(displayPath(context.dir, source));
      const reason = `it holds its own source ${shown}. Choose another folder, or exclude this one from the sources`;
      throw refusal(context, 'sync into', shadow.output, reason);
    }
  }
}

/** A task that comes after the Sync by a relation writes its files again, and needs no warning. */
export async function warnOfErasing(context: TaskContext, doomed: readonly WalkedEntry[]): Promise<void> {
  const turn = turnOf(context);
  const neighbours = turn && (await Neighbours.of(turn));
  if (!neighbours || neighbours.isEmpty) return;

  const victims = new Map<PlanNode, { path: string }[]>();
  for (const { file, stat } of doomed) {
    const path = displayPath(turn.workspace.dir, file);
    for (const owner of stat.type === 'directory' ? [] : neighbours.ownersOf(path)) {
      addToList(victims, owner, { path });
    }
  }

  for (const [owner, files] of victims) {
    if (follows(owner, turn.node)) continue;
    const other = owner.task.path;
    context.logger.warn(
      `Task '${context.task.path}' erases ${listOf(files)}, which task '${other}' writes. ` +
        `Keep that with preserve(), or make '${other}' run after it.`,
    );
  }
}

// Notices when another run in the same folder has replaced what an earlier task of this run wrote.
import { SlipwayError } from '../errors/slipway-error.js';
import { warnOnce } from '../files/warn-once.js';
import { producersOf } from '../tasks/resolve-relation.js';
import type { Task } from '../tasks/task.js';
import type { InputGroup } from './fingerprints/input-listing.js';
import { byPath } from './fingerprints/file-state.js';
import { agreeIn } from './history/changes.js';
import { TaskHistory, type TaskRecord } from './history/history.js';
import type { KnownRecord } from './history/run-records.js';
import type { Turn } from './turn.js';

type Made = NonNullable<KnownRecord['success']>;

const ADVICE = 'Let the runs take turns, or give each its own buildDir.';

/** The tasks whose outputs are inputs: those that were named as such, and `writers`, which were met by their paths. */
export function suppliersOf(turn: Turn, groups: readonly InputGroup[], writers: readonly Task[]): Task[] {
  const named = turn.node.dependsOn.length > 0 ? groups.flatMap((group) => producersOf(group.declaration.files)) : [];
  return [...new Set([...named, ...writers])].filter((task) => task !== turn.task);
}

/** Throws if a supplier's outputs are no longer those of this run. */
export async function refuseReplacedInputs(turn: Turn, suppliers: readonly Task[]): Promise<void> {
  const { scope, task, context } = turn;
  for (const supplier of suppliers) {
    const known = scope.records.get(supplier);
    if (!known?.success || known.checksum === undefined) continue;
    const history = new TaskHistory(scope.siteOf(supplier).workspace, supplier.path);
    if (await history.hasChecksum(known.checksum)) continue;

    const { record } = await history.read();
    const what = `the outputs of task '${supplier.path}', which task '${task.path}' reads`;
    if (record?.success && differ(known.success, record.success)) {
      throw new SlipwayError('FILE_CHANGED', `Another run in this folder has replaced ${what}. ${ADVICE}`);
    }
    if (record && !record.success && overlaps(known.success, record)) {
      warnOnce(context, [`Another run in this folder has begun to replace ${what}. ${ADVICE}`]);
    }
  }
}

function differ(ours: Made, theirs: Made): boolean {
  const isSamePlace = ours.declaredOutputs.join('\0') === theirs.declaredOutputs.join('\0');
  if (isSamePlace) return !agreeIn('content', [ours.outputs], [theirs.outputs]);

  const now = byPath(theirs.outputs);
  return ours.outputs.some(({ path, content }) => (now.get(path)?.content ?? content) !== content);
}

function overlaps(ours: Made, { left }: TaskRecord): boolean {
  const paths = byPath(left);
  return ours.outputs.some(({ path }) => paths.has(path));
}

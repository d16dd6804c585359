// Holds a task against the record of its last run.
import { displayPath } from '../files/paths.js';
import { firstWith } from '../tasks/conditions.js';
import { stateOf } from '../tasks/task-state.js';
import { hiddenCodeOf, implementationOf } from './fingerprints/implementation.js';
import type { LiveInputs } from './fingerprints/input-fingerprint.js';
import type { InputGroup } from './fingerprints/input-listing.js';
import type { FileState, FoundFile, LiveFile } from './fingerprints/file-state.js';
import { changesSince, type Changes } from './history/changes.js';
import type { TaskHistory, TaskRecord, TaskSnapshot } from './history/history.js';
import { fingerprintBeforeReading, fingerprintInputs, type Inputs } from './input-step.js';
import { Neighbours } from './neighbours.js';
import { listOutputFiles, type Output } from './outputs/outputs.js';
import type { Turn } from './turn.js';

/** A task as it stands before its actions. It is up to date if there are no `reasons`. */
export interface Check extends Changes, TaskSnapshot {
  readonly groups: readonly InputGroup[];
  readonly inputs: LiveInputs;
  readonly declared: readonly Output[];
  /** All that the outputs hold. For a task that is up to date, what other tasks wrote may be missing. */
  readonly found: readonly LiveFile[];
  /** The same, without what only other tasks of the run wrote. */
  readonly outputs: readonly LiveFile[];
  readonly neighbours: Neighbours;
  readonly isOfOthers: (path: string) => boolean;
  readonly record: TaskRecord | undefined;
  readonly checksum: string | undefined;
  /** False if the task must run whatever a cache holds. */
  readonly mayLoad: boolean;
}

export async function checkTask(turn: Turn, history: TaskHistory, found: Omit<Inputs, 'hasSource'>): Promise<Check> {
  const { workspace, context, outputs: declared } = turn;
  const { groups } = found;
  const reading = await history.read();
  turn.scope.records.note(turn.task, reading);
  const { record, checksum, absence = 'The last run did not succeed.' } = reading;
  const last = record?.success;

  const inputs = found.fingerprint ?? (await fingerprintFor(turn, groups, last));
  const neighbours = await Neighbours.of(turn);
  const isOfOthers = othersTest(neighbours, record);
  const before = last && !neighbours.isEmpty ? { ...last, outputs: without(isOfOthers, last.outputs) } : last;
  const implementation = implementationOf(context);
  const declaredOutputs = declared.map(({ type, path }) => `${type} '${displayPath(workspace.dir, path)}'`);
  const forced = await reasonToForce(turn);

  async function checkAgainst(listed: readonly FoundFile[]): Promise<Check> {
    const all = await workspace.index.statesOf(listed, last?.outputs ?? [], turn);
    const outputs = neighbours.isEmpty ? all : without(isOfOthers, all);
    const changes = before
      ? changesSince(before, { implementation, inputs, declaredOutputs, outputs })
      : { reasons: [absence] };
    const mayLoad = forced === undefined;
    const { reasons, inputFiles }: Changes = mayLoad ? changes : { reasons: [forced, ...changes.reasons] };
    // Spelt out, because spreading objects here takes 4% of a run in which nothing changed.
    return {
      reasons,
      inputFiles,
      mayLoad,
      implementation,
      groups,
      inputs,
      declared,
      declaredOutputs,
      found: all,
      outputs,
      neighbours,
      isOfOthers,
      record,
      checksum,
    };
  }

  if (last && !neighbours.isEmpty) {
    const check = await checkAgainst(await turn.scope.sharedFolders.partOf(turn, [...record.owned, ...record.adopted]));
    if (check.reasons.length === 0) return check;
  }
  return checkAgainst(await listOutputFiles(declared, workspace, context, turn));
}

/** With no earlier success and no cache to ask, the task runs whatever its inputs hold. */
function fingerprintFor(
  turn: Turn,
  groups: readonly InputGroup[],
  last: TaskSnapshot | undefined,
): Promise<LiveInputs> {
  const mayUseCache = turn.scope.caches.isConfigured && stateOf(turn.task).outputs?.cacheIf.length !== 0;
  return last || mayUseCache ? fingerprintInputs(turn, groups, last?.inputs) : fingerprintBeforeReading(turn, groups);
}

function without<T extends FileState>(isLeftOut: (path: string) => boolean, states: readonly T[]): T[] {
  return states.filter(({ path }) => !isLeftOut(path));
}

/** Tells whether another task of the run wrote a path below this one's output folders, and this one did not. */
function othersTest(neighbours: Neighbours, record: TaskRecord | undefined): (path: string) => boolean {
  if (neighbours.isEmpty) return () => false;
  const own = new Set([...(record?.owned ?? []), ...(record?.adopted ?? [])]);
  return (path) => !own.has(path) && neighbours.ownersOf(path).length > 0;
}

async function reasonToForce({ task, context, scope }: Turn): Promise<string | undefined> {
  if (scope.rerun) return 'The rerun option is set.';
  const hidden = hiddenCodeOf(context);
  if (hidden !== undefined) {
    return (
      `${hidden} is a bound or built-in function, whose source text cannot be compared. ` +
      'Wrap it in a function of your own.'
    );
  }
  const conditions = stateOf(task).outputs?.upToDateWhen ?? [];
  const unmet = conditions.length > 0 ? await firstWith(false, conditions, context) : undefined;
  return unmet && (unmet.reason ?? 'An upToDateWhen condition is false.');
}

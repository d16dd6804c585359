// Clears away what a task wrote while it still had sources.
import type { InputGroup } from './fingerprints/input-listing.js';
import { lastStatesIn, type TaskRecord } from './history/history.js';
import { withLock } from './lock-step.js';
import { Neighbours } from './neighbours.js';
import { listOutputFiles, OutputIndex } from './outputs/outputs.js';
import { Ownership, type OutputFile } from './ownership/ownership.js';
import { keepCopies, listOf, removeOutputFiles } from './ownership/removal.js';
import { sourceTest } from './ownership/sources.js';
import type { Recorder } from './recorder.js';
import type { Turn } from './turn.js';

/** What becomes of a file. One that is `'doubtful'` goes too, but a copy is kept. */
type Fate = 'removed' | 'doubtful' | 'handed over' | 'left with a warning' | 'left';

interface Survey {
  readonly record: TaskRecord | undefined;
  filesToBe(...fates: Fate[]): OutputFile[];
}

/** A formatter's sources may all lie in its outputs, where the search for inputs does not go. */
export async function hasSourcesInOutputs(
  turn: Turn,
  recorder: Recorder,
  groups: readonly InputGroup[],
): Promise<boolean> {
  const shadowed = groups.filter((group) => group.declaration.isSource && group.shadows.length > 0);
  if (shadowed.length === 0) return false;

  const ownership = new Ownership(turn, (await recorder.history.read()).record, {
    isSource: sourceTest(turn, shadowed),
  });
  const files = await listOutputFiles(turn.outputs, turn.workspace, turn.context, turn);
  return files.some((file) => ownership.standingOf(file) === 'source');
}

export async function clearOutputs(turn: Turn, recorder: Recorder, groups: readonly InputGroup[]): Promise<void> {
  const { workspace, outputs, context } = turn;
  const first = await survey(turn, recorder, groups);
  const leftovers = first.filesToBe('left with a warning');
  if (leftovers.length > 0) {
    context.logger.warn(
      `Task '${turn.task.path}' has no sources, but leaves ${listOf(leftovers)}, which somebody else may have ` +
        'written or edited. Remove what is outdated.',
    );
  }
  if (first.filesToBe('removed', 'doubtful', 'handed over').length === 0) return;

  await withLock(turn, recorder.history.lockFile, async () => {
    const now = await survey(turn, recorder, groups);
    await keepCopies(workspace, now.filesToBe('doubtful'), context.logger);
    const doomed = now.filesToBe('removed', 'doubtful').map(({ file }) => file);
    await removeOutputFiles(workspace.fs, outputs, doomed);
    await recorder.write(recordWithout(now.record, now.filesToBe('removed', 'doubtful', 'handed over')));
  });
  turn.explain(['Its earlier outputs were removed.']);
}

function recordWithout(record: TaskRecord | undefined, files: readonly OutputFile[]): TaskRecord {
  const gone = new Set(files.map(({ path }) => path));
  const { version = 2, owned = [], adopted = [] } = record ?? {};
  const remaining = lastStatesIn(record).filter(({ path }) => !gone.has(path));
  return { version, owned: owned.filter((path) => !gone.has(path)), adopted, left: remaining };
}

/** The copies in a shared folder all stay: they may be the only ones left. */
async function survey(turn: Turn, recorder: Recorder, groups: readonly InputGroup[]): Promise<Survey> {
  const outputs = turn.outputs.filter((output) => !output.isShared);
  const listed = await listOutputFiles(outputs, turn.workspace, turn.context, turn);
  if (listed.length === 0) return { record: undefined, filesToBe: () => [] };

  const { record } = await recorder.history.read();
  const ownership = new Ownership(turn, record, { isSource: sourceTest(turn, groups) });
  const neighbours = await Neighbours.of(turn);
  const index = new OutputIndex(outputs);

  function fateOf(file: OutputFile): Fate {
    if (neighbours.ownersOf(file.path).length > 0) return ownership.hasMade(file.path) ? 'handed over' : 'left';
    const standing = ownership.standingOf(file);
    if (standing === 'own') return 'removed';
    if (standing === 'source' || file.stat.type === 'directory') return 'left';

    // An archive, say, whose record has been lost.
    const { isWrittenWhole, type } = index.holding(file.file)!;
    if (isWrittenWhole && type === 'file') return standing === 'spare' ? 'removed' : 'doubtful';
    const mayBeOldResult = standing === 'edited' || standing === 'unclear' || (standing === 'spare' && !record);
    return mayBeOldResult ? 'left with a warning' : 'left';
  }

  const judged = (await ownership.withContent(listed, turn)).map((file) => ({ file, fate: fateOf(file) }));
  return { record, filesToBe: (...fates) => judged.filter(({ fate }) => fates.includes(fate)).map(({ file }) => file) };
}

// Empties a task's outputs before its actions, so that no result outlives its source.
import type { TaskContext } from '../tasks/task-context.js';
import type { FoundFile } from './fingerprints/file-state.js';
import { findRecordedFiles, OutputIndex, type Output } from './outputs/outputs.js';
import type { OutputFile, Ownership } from './ownership/ownership.js';
import { refusal, whyLinked, whyPrecious } from './ownership/removal-guards.js';
import { keepCopies, removeOutputFiles } from './ownership/removal.js';
import { ownershipAt } from './recorder.js';
import type { Check } from './task-status.js';
import type { Turn } from './turn.js';

/** What other tasks of the run have written there stays. Of a file that the task did not make, a copy is kept. */
export async function cleanOutputs(turn: Turn, check: Check): Promise<void> {
  const { context, workspace } = turn;
  const inputs = check.groups.flatMap((group) => group.roots.map((root) => root.path));
  for (const output of check.declared) await refuseUnsafe(context, output, inputs);

  const ownership = ownershipAt(turn, check);
  const files = [...contentOfOwnOutputs(check), ...(await ownCopies(turn, check, ownership))];
  const source = files.find((file) => ownership.standingOf(file) === 'source');
  if (source) throw refusal(context, 'remove', source.file, 'it is its own source');

  const isOwn = (file: OutputFile): boolean => ['own', 'spare'].includes(ownership.standingOf(file));
  await keepCopies(
    workspace,
    files.filter((file) => !isOwn(file)),
    context.logger,
  );
  await removeOutputFiles(
    workspace.fs,
    check.declared,
    files.map(({ file }) => file),
  );
}

async function refuseUnsafe(
  context: TaskContext,
  { path, type, isShared }: Output,
  inputs: readonly string[],
): Promise<void> {
  const isFolder = type === 'directory' || (await context.fs.lstat(path))?.type === 'directory';
  const precious = isFolder && !isShared ? await whyPrecious(context, path, inputs) : undefined;
  const reason = precious ?? (await whyLinked(context, path, { enter: isFolder }));
  if (reason) throw refusal(context, isFolder ? 'empty' : 'remove', path, reason);
}

/** A declared folder itself stays, since a server or a shell may stand in it. */
function contentOfOwnOutputs(check: Check): OutputFile[] {
  const outputs = new OutputIndex(check.declared);
  const isToGo = ({ file }: FoundFile): boolean => {
    const output = outputs.holding(file)!;
    return !output.isShared && (output.path !== file || output.type === 'file');
  };
  return check.outputs.filter(isToGo);
}

/** In a folder that others write to as well, only what the task made and nobody has edited is the task's. */
async function ownCopies(turn: Turn, check: Check, ownership: Ownership): Promise<OutputFile[]> {
  const found: FoundFile[] = [];
  for (const output of check.declared.filter(({ isShared }) => isShared)) {
    for (const recorded of await findRecordedFiles(check.record?.owned ?? [], output, turn.workspace)) {
      if (recorded.file !== output.path) found.push(recorded);
    }
  }
  return (await ownership.withContent(found, turn)).filter((file) => ownership.standingOf(file) === 'own');
}

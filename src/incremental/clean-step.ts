// Empties a task's outputs before its actions, so that no result outlives its source.
import { resolve } from 'node:path';
import { isWithin } from '../files/paths.js';
import type { FoundFile } from './fingerprints/file-state.js';
import { OutputIndex, type Output } from './outputs/outputs.js';
import type { OutputFile } from './ownership/ownership.js';
import { refusal, whyLinked, whyPrecious } from './ownership/removal-guards.js';
import { keepCopies, removeOutputFiles } from './ownership/removal.js';
import { ownershipAt } from './recorder.js';
import type { Check } from './task-status.js';
import type { Turn } from './turn.js';

/** What other tasks of the run have written there stays. Of a file that the task did not make, a copy is kept. */
export async function cleanOutputs(turn: Turn, check: Check): Promise<void> {
  const { context, workspace } = turn;
  for (const output of check.declared) await refuseUnsafe(turn, check, output);

  const ownership = ownershipAt(turn, check);
  const files = await filesToRemove(turn, check);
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

async function refuseUnsafe({ context }: Turn, { groups }: Check, { path, type, isShared }: Output): Promise<void> {
  const isFolder = type === 'directory' || (await context.fs.lstat(path))?.type === 'directory';
  const inputs = groups.flatMap((group) => group.roots.map((root) => root.path));
  const precious = isFolder && !isShared ? await whyPrecious(context, path, inputs) : undefined;
  const reason = precious ?? (await whyLinked(context, path, { enter: isFolder }));
  if (reason) throw refusal(context, isFolder ? 'empty' : 'remove', path, reason);
}

/** A declared folder itself stays, since a server or a shell may stand in it. */
async function filesToRemove(turn: Turn, check: Check): Promise<OutputFile[]> {
  const outputs = new OutputIndex(check.declared);
  const isToGo = ({ file }: FoundFile): boolean => {
    const output = outputs.holding(file)!;
    return !output.isShared && (output.path !== file || output.type === 'file');
  };
  return [...check.outputs.filter(isToGo), ...(await ownCopies(turn, check))];
}

/** In a folder that others write to as well, only what the task made and nobody has edited is the task's. */
async function ownCopies(turn: Turn, check: Check): Promise<OutputFile[]> {
  const { fs, dir } = turn.workspace;
  const shared = check.declared.filter((output) => output.isShared);
  const found: FoundFile[] = [];
  for (const path of check.record?.owned ?? []) {
    const file = resolve(dir, path);
    const isInShared = shared.some((output) => output.path !== file && isWithin(output.path, file));
    const stat = isInShared ? await fs.lstat(file) : undefined;
    if (stat) found.push({ path, file, stat });
  }

  const ownership = ownershipAt(turn, check);
  return (await ownership.withContent(found, turn)).filter((file) => ownership.standingOf(file) === 'own');
}

// The steps of a task that declares inputs or outputs: find the inputs, check, lock, load, execute, record, store.
import { looksLikeGlob, refuseGlob } from '../files/glob-paths.js';
import { isWithin } from '../files/paths.js';
import type { TaskOutcome } from '../results/result.js';
import { cacheRequestFor } from './cache-step.js';
import type { CacheRequest } from './cache/cache-layers.js';
import { markChangedInputs } from './fingerprints/input-fingerprint.js';
import { checkRequiredInputs } from './fingerprints/input-listing.js';
import { allInputsAsAdded, inputChangesFrom } from './input-changes.js';
import { findInputs, listAgain } from './input-step.js';
import { withLock } from './lock-step.js';
import { createOutputFolders, removeOutputFiles } from './outputs/outputs.js';
import { TaskStatus, type Check } from './task-status.js';
import type { Turn } from './turn.js';
import { warnOfUnrelatedWriters } from './unrelated-writers.js';

export const NO_OUTPUTS = 'The task declares no outputs.';

export async function runIncrementally(turn: Turn): Promise<TaskOutcome> {
  // An earlier task or a hook may have set a version, say.
  turn.scope.outputs.update(turn.node);

  const { groups, hasSource } = await findInputs(turn);
  warnOfUnrelatedWriters(turn, groups);
  if (!hasSource) return skipForLackOfSource(turn);
  checkRequiredInputs(groups);
  if (turn.outputs.length === 0) {
    turn.explain([NO_OUTPUTS]);
    return turn.runActions(() => allInputsAsAdded(groups));
  }

  const status = new TaskStatus(turn);
  const firstCheck = await status.check(groups);
  if (firstCheck.reasons.length === 0) return skipAsUpToDate(turn, status, firstCheck);

  return withLock(turn, status.lockFile, async ({ hasWaited }) => {
    // Another process may have done the work meanwhile.
    const mustCheckAgain = hasWaited || (await status.isOutdated(firstCheck));
    const check = mustCheckAgain ? await status.check((await findInputs(turn)).groups) : firstCheck;
    return check.reasons.length === 0 ? skipAsUpToDate(turn, status, check) : loadOrExecute(turn, status, check);
  });
}

async function skipForLackOfSource(turn: Turn): Promise<TaskOutcome> {
  turn.explain(['The task has no source files.']);
  const status = new TaskStatus(turn);
  if (turn.outputs.length === 0 || (await status.removableFiles()).length === 0) return 'NO-SOURCE';

  await withLock(turn, status.lockFile, async () => {
    await removeOutputFiles(turn.workspace.fs, turn.outputs, await status.removableFiles());
    await status.forget();
  });
  turn.explain(['Its earlier outputs were removed.']);
  return 'NO-SOURCE';
}

async function skipAsUpToDate(turn: Turn, status: TaskStatus, check: Check): Promise<TaskOutcome> {
  await status.refresh(check);
  turn.explain(['No input or output has changed.']);
  return 'UP-TO-DATE';
}

async function loadOrExecute(turn: Turn, status: TaskStatus, check: Check): Promise<TaskOutcome> {
  for (const { path } of turn.outputs) {
    if (looksLikeGlob(path)) await refuseGlob(turn.workspace.fs, path, 'output');
  }
  const request = await cacheRequestFor(turn, check);
  await status.recordStart(check);

  const cache = request && check.mayLoad ? await turn.scope.caches.restore(request) : undefined;
  if (!cache) return execute(turn, status, check, request);

  turn.explain([...check.reasons, `The outputs were restored from ${cache.description}.`]);
  await status.recordSuccess(check, check.inputs, 'restored');
  return 'FROM-CACHE';
}

async function execute(turn: Turn, status: TaskStatus, check: Check, request?: CacheRequest): Promise<TaskOutcome> {
  const { context, scope, workspace, outputs } = turn;
  await createOutputFolders(workspace.fs, outputs);
  turn.explain(check.reasons);

  let wasIncremental = false;
  let outcome: TaskOutcome;
  try {
    outcome = await turn.runActions(() => {
      if (!check.inputFiles) return allInputsAsAdded(check.groups);
      wasIncremental = true;
      return inputChangesFrom(check.inputFiles, workspace.dir);
    });
  } catch (error) {
    if (!context.signal.aborted) await status.recordFailure(check).catch(() => undefined);
    throw error;
  }

  // An action that saw its signal may have returned with its work half done.
  if (context.signal.aborted) return outcome;
  if (scope.outputs.update(turn.node)) {
    context.logger.warn(
      `The declared outputs of task '${turn.task.path}' changed while it ran, so it will run again. ` +
        'Set them before its turn.',
    );
    await status.recordFailure(check);
    return outcome;
  }

  const isOutput = (file: string): boolean => outputs.some((output) => isWithin(output.path, file));
  const changed = markChangedInputs(check.inputs.files, await listAgain(turn, check), isOutput);
  const inputs = changed ? { values: check.inputs.values, files: changed } : check.inputs;
  const written = await status.recordSuccess(check, inputs, wasIncremental ? 'updated' : 'rebuilt');
  if (!request) return outcome;

  const refusal = reasonNotToStore(turn, { hasInputChanged: changed !== undefined, isClean: written.isClean });
  if (refusal) context.logger.info(`The outputs were not stored in the build cache: ${refusal}`);
  else await scope.caches.store(request, written.states);
  return outcome;
}

function reasonNotToStore(turn: Turn, run: { hasInputChanged: boolean; isClean: boolean }): string | undefined {
  if (run.hasInputChanged) return 'an input changed while the task ran.';
  if (turn.hasUnfinishedWork) return 'an action left work unfinished.';
  return run.isClean ? undefined : 'they hold files that this run did not write.';
}

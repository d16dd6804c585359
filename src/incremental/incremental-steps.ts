// The steps of a task that declares inputs or outputs: find the inputs, check, lock, load, execute, record, store.
import { resolve } from 'node:path';
import { acquireLock } from '../files/lock.js';
import { messageOf } from '../errors/describe.js';
import { looksLikeGlob, refuseGlob } from '../files/glob-paths.js';
import { isWithin } from '../files/paths.js';
import type { FileChange } from './history/changes.js';
import { markChangedInputs } from './fingerprints/input-fingerprint.js';
import { checkRequiredInputs, type InputGroup } from './fingerprints/input-listing.js';
import { createOutputFolders, removeOutputFiles } from './outputs/outputs.js';
import type { InputChanges } from '../tasks/task-context.js';
import { NO_OUTPUTS, runActions } from '../steps/actions.js';
import { cacheRequestFor } from './cache-step.js';
import { findInputs, ownPaths } from './input-step.js';
import type { TaskOutcome } from '../results/result.js';
import { TaskStatus, type Check } from './status-step.js';
import type { TaskRun } from '../steps/task-run.js';
import { warnOfUnrelatedWriters } from './unrelated-writers.js';

export async function runIncrementally(run: TaskRun): Promise<TaskOutcome> {
  if (run.scope.mayBeReconfigured) run.scope.outputs.update(run.node);
  const { groups, hasSource } = await findInputs(run);
  warnOfUnrelatedWriters(run, groups);
  if (!hasSource) return skipForLackOfSource(run);
  checkRequiredInputs(groups);
  if (run.outputs.length === 0) {
    run.findInputChanges = () => inputChangesOf(run, groups, undefined);
    run.explain(NO_OUTPUTS);
    return runActions(run);
  }

  const status = new TaskStatus(run);
  let check = await status.check(groups);
  if (check.reasons.length === 0) return upToDate(run, status, check);
  return withLock(run, status, async (hasWaited) => {
    // Another process may have done the work meanwhile.
    if (hasWaited || (await status.isOutdated(check))) check = await status.check((await findInputs(run)).groups);
    return check.reasons.length === 0 ? upToDate(run, status, check) : loadOrExecute(run, status, check);
  });
}

async function upToDate(run: TaskRun, status: TaskStatus, check: Check): Promise<TaskOutcome> {
  await status.refresh(check);
  run.explain(['No input or output has changed.']);
  return 'UP-TO-DATE';
}

async function loadOrExecute(run: TaskRun, status: TaskStatus, check: Check): Promise<TaskOutcome> {
  const { context, scope, site, outputs } = run;
  for (const { path } of outputs) if (looksLikeGlob(path)) await refuseGlob(site.workspace.fs, path, 'output');
  const request = await cacheRequestFor(run, check);
  await status.recordStart(check);
  const cache = request && check.mayLoad ? await scope.caches.restore(request) : undefined;
  if (cache) {
    run.explain([...check.reasons, `The outputs were restored from ${cache.description}.`]);
    await status.recordSuccess(check, check.inputs, 'restored');
    return 'FROM-CACHE';
  }

  let isIncremental = false;
  run.findInputChanges = () => {
    isIncremental = check.inputFiles !== undefined;
    return inputChangesOf(run, check.groups, check.inputFiles);
  };
  await createOutputFolders(site.workspace.fs, outputs);
  run.explain(check.reasons);
  let outcome: TaskOutcome;
  try {
    outcome = await runActions(run);
  } catch (error) {
    if (!context.signal.aborted) await status.recordFailure(check).catch(() => undefined);
    throw error;
  }
  // An action that saw its signal may have returned with its work half done.
  if (context.signal.aborted) return outcome;
  if (scope.outputs.update(run.node)) {
    context.logger.warn(
      `The declared outputs of task '${run.task.path}' changed while it ran, so it will run again. Set them before its turn.`,
    );
    await status.recordFailure(check);
    return outcome;
  }

  const isOutput = (file: string): boolean => outputs.some((output) => isWithin(output.path, file));
  const changed = await markChangedInputs(check.groups, check.inputs, ownPaths(run), isOutput, site.workspace, context);
  const written = await status.recordSuccess(check, changed ?? check.inputs, isIncremental ? 'updated' : 'rebuilt');
  if (!request) return outcome;
  if (changed) {
    context.logger.info('The outputs were not stored in the build cache: an input changed while the task ran.');
  } else if (!written.isClean) {
    context.logger.info('The outputs were not stored in the build cache: they hold files that this run did not write.');
  } else {
    await scope.caches.store(request, written.states);
  }
  return outcome;
}

async function skipForLackOfSource(run: TaskRun): Promise<TaskOutcome> {
  run.explain(['The task has no source files.']);
  const status = new TaskStatus(run);
  if (run.outputs.length > 0 && (await status.removableFiles()).length > 0) {
    await withLock(run, status, async () => {
      await removeOutputFiles(run.site.workspace.fs, run.outputs, await status.removableFiles());
      await status.forget();
    });
    run.explain(['Its earlier outputs were removed.']);
  }
  return 'NO-SOURCE';
}

/** Keeps two processes from running one task at once. */
async function withLock<T>(run: TaskRun, status: TaskStatus, work: (hasWaited: boolean) => Promise<T>): Promise<T> {
  const { context } = run;
  let hasWaited = false;
  const onWait = (): void => {
    hasWaited = true;
    context.logger.lifecycle('Waiting for another run of this task to end.');
  };
  const release = await acquireLock(context, status.lockFile, onWait).catch((error: unknown) => {
    context.signal.throwIfAborted();
    context.logger.warn(`Could not lock the task against other processes: ${messageOf(error)}`);
  });
  let released: Promise<void> | undefined;
  run.release = async () => (released ??= release?.());
  try {
    return await work(hasWaited);
  } finally {
    await run.release();
  }
}

function inputChangesOf(
  run: TaskRun,
  groups: readonly InputGroup[],
  changes: readonly FileChange[] | undefined,
): InputChanges {
  if (!changes) {
    const all = groups.flatMap((group) =>
      group.files.filter(({ stat }) => stat.type !== 'directory').map(({ file }) => file),
    );
    return { incremental: false, added: [...new Set(all)], changed: [], removed: [] };
  }
  const paths = (kind: FileChange['kind']): string[] =>
    changes
      .filter((change) => change.kind === kind && !change.isDirectory)
      .map(({ path }) => resolve(run.site.workspace.dir, path));
  return { incremental: true, added: paths('added'), changed: paths('changed'), removed: paths('removed') };
}

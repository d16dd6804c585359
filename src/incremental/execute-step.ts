// Runs the actions of a task that has outputs, records what they wrote, and stores it in the build cache.
import { show } from '../errors/describe.js';
import { displayPath } from '../files/paths.js';
import type { TaskOutcome } from '../results/result.js';
import type { Task } from '../tasks/task.js';
import type { CacheRequest } from './cache/cache-layers.js';
import { inputsAsRead } from './fingerprints/input-fingerprint.js';
import { allInputsAsAdded, inputChangesFrom } from './input-changes.js';
import { listAgain } from './input-step.js';
import type { Lock } from './lock-step.js';
import { createOutputFolders, OutputIndex } from './outputs/outputs.js';
import { refuseReplacedInputs } from './overlapping-runs.js';
import { listOf } from './ownership/removal.js';
import type { Outcome, Recorder } from './recorder.js';
import type { Check } from './task-status.js';
import type { Turn } from './turn.js';

/** A task that is not up to date, and has its lock. */
export interface Work {
  readonly turn: Turn;
  readonly recorder: Recorder;
  readonly check: Check;
  readonly lock: Lock;
  /** The tasks of the run whose outputs it reads. */
  readonly suppliers: readonly Task[];
}

export async function execute(work: Work, request: CacheRequest | undefined): Promise<TaskOutcome> {
  const { turn, recorder, check } = work;
  const { context, scope, workspace } = turn;

  await createOutputFolders(workspace.fs, check.declared);
  for (const states of [...check.inputs.files, check.found]) workspace.index.learn(states);
  let wasIncremental = false;
  const outcome = await turn.runActions(() => {
    if (!check.inputFiles) return allInputsAsAdded(check.groups);
    wasIncremental = true;
    return inputChangesFrom(check.inputFiles, workspace.dir);
  });
  await refuseReplacedInputs(turn, work.suppliers);

  // An action that saw its signal may have returned with its work half done.
  if (context.signal.aborted || haveOutputsMoved(turn)) {
    await recordFailure(work);
    return outcome;
  }

  const outputs = new OutputIndex(check.declared);
  const isOutput = (file: string): boolean => outputs.holding(file) !== undefined;
  const { files, haveChanged } = inputsAsRead(check.inputs.files, await listAgain(turn, check), isOutput);
  const inputs = { values: check.inputs.values, files };
  const made = await recorder.success(check, inputs, wasIncremental ? 'updated' : 'rebuilt');
  if (outcome === 'EXECUTED' && !turn.hasUnfinishedWork) warnOfUnwritten(turn, check, made);
  if (!request) return outcome;

  const refusal = haveChanged ? 'an input changed while the task ran.' : reasonNotToStore(turn, made);
  if (refusal) context.logger.info(`The outputs were not stored in the build cache: ${refusal}`);
  else await scope.caches.store(request, made.states);
  return outcome;
}

/** Whatever fails, the record then says which files the task has written so far. */
export async function recordingFailure<T>(work: Work, step: () => Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    await recordFailure(work);
    throw error;
  }
}

/** An action that outlives its time-out has lost the lock, and another run may have written the record since. */
export async function recordFailure({ recorder, check, lock }: Work): Promise<void> {
  if (lock.isHeld) await recorder.failure(check).catch(() => undefined);
}

function haveOutputsMoved({ scope, node, task, context }: Turn): boolean {
  if (!scope.outputs.update(node)) return false;
  context.logger.warn(
    `The declared outputs of task '${task.path}' changed while it ran, so it will run again. Set them before its turn.`,
  );
  return true;
}

/** Such a task would be up to date for ever, whatever became of the files that it really wrote. */
function warnOfUnwritten({ task, context, workspace }: Turn, check: Check, { states }: Outcome): void {
  if (check.declared.every((output) => output.isOptional)) return;

  const outputs = new OutputIndex(check.declared);
  const isContent = ({ file, stat }: (typeof states)[number]): boolean =>
    stat.type !== 'directory' || outputs.holding(file)?.path !== file || outputs.holding(file)?.type === 'file';
  // A folder that the task has emptied, or that others have filled, is no slip.
  const inFolders = check.found.filter(({ file }) => outputs.holding(file)?.type === 'directory');
  const filled = new Set([...states, ...inFolders].filter(isContent).map(({ file }) => outputs.holding(file)));

  const unwritten = check.declared.filter((output) => !output.isOptional && !filled.has(output));
  if (unwritten.length === 0) return;
  const paths = unwritten.map(({ path }) => ({ path: displayPath(workspace.dir, path) }));
  context.logger.warn(
    `Task '${task.path}' declares ${listOf(paths)} as its output, but wrote nothing there. ` +
      'Declare what it really writes.',
  );
}

function reasonNotToStore(turn: Turn, { isClean, rewritten }: Outcome): string | undefined {
  if (turn.hasUnfinishedWork) return 'an action left work unfinished.';
  if (rewritten !== undefined) {
    return `the task rewrote ${show(rewritten)}, which it did not make, or which was edited by hand.`;
  }
  return isClean ? undefined : 'they hold files that this run did not write.';
}

// The steps of a task that declares inputs or outputs: find the inputs, check, lock, and then load or execute.
import { refuseGlob } from '../files/glob-paths.js';
import type { TaskOutcome } from '../results/result.js';
import { stateOf } from '../tasks/task-state.js';
import { cacheRequestFor, restoreOutputs } from './cache-step.js';
import type { CacheRequest } from './cache/cache-layers.js';
import { cleanOutputs } from './clean-step.js';
import { execute, recordFailure, recordingFailure, type Work } from './execute-step.js';
import { checkRequiredInputs, type InputGroup } from './fingerprints/input-listing.js';
import { allInputsAsAdded } from './input-changes.js';
import { findInputs, findInputsAgain } from './input-step.js';
import { withLock } from './lock-step.js';
import { clearOutputs, hasSourcesInOutputs } from './no-source-step.js';
import { refuseReplacedInputs, suppliersOf } from './overlapping-runs.js';
import { Recorder } from './recorder.js';
import { checkTask, type Check } from './task-status.js';
import type { Turn } from './turn.js';
import { warnOfUnrelatedWriters, writersOfInputs } from './unrelated-writers.js';

export const NO_OUTPUTS = 'The task declares no outputs.';

export async function runIncrementally(turn: Turn): Promise<TaskOutcome> {
  // An earlier task or a hook may have set a version, say.
  turn.scope.outputs.update(turn.node);

  const inputs = await findInputs(turn);
  const { groups, hasSource } = inputs;
  const writers = writersOfInputs(turn, groups);
  warnOfUnrelatedWriters(turn, writers);
  const suppliers = suppliersOf(
    turn,
    groups,
    Array.from(writers.keys(), (node) => node.task),
  );
  if (suppliers.length > 0) await refuseReplacedInputs(turn, suppliers);

  const recorder = new Recorder(turn);
  if (!hasSource && !(await hasSourcesInOutputs(turn, recorder, groups))) {
    return skipForLackOfSource(turn, recorder, groups);
  }
  checkRequiredInputs(groups);
  if (turn.outputs.length === 0 && !stateOf(turn.task).outputs?.isNone) {
    turn.explain([NO_OUTPUTS]);
    const outcome = await turn.runActions(() => allInputsAsAdded(groups));
    await refuseReplacedInputs(turn, suppliers);
    return outcome;
  }

  const { history } = recorder;
  const firstCheck = await checkTask(turn, history, inputs);
  if (firstCheck.reasons.length === 0) return skipAsUpToDate(turn, recorder, firstCheck);

  return withLock(turn, history.lockFile, async (lock) => {
    // Another process may have done the work meanwhile.
    const mustCheckAgain = lock.hasWaited || !(await history.hasChecksum(firstCheck.checksum));
    const check = mustCheckAgain ? await checkTask(turn, history, await findInputsAgain(turn)) : firstCheck;
    if (mustCheckAgain) await refuseReplacedInputs(turn, suppliers);
    if (check.reasons.length === 0) return skipAsUpToDate(turn, recorder, check);
    return loadOrExecute({ turn, recorder, check, lock, suppliers });
  });
}

async function skipForLackOfSource(
  turn: Turn,
  recorder: Recorder,
  groups: readonly InputGroup[],
): Promise<TaskOutcome> {
  turn.explain(['The task has no source files.']);
  await clearOutputs(turn, recorder, groups);
  return 'NO-SOURCE';
}

async function skipAsUpToDate(turn: Turn, recorder: Recorder, check: Check): Promise<TaskOutcome> {
  await recorder.refresh(check);
  // They may be the inputs of a later task.
  turn.workspace.index.learn(check.outputs);
  turn.explain(['No input or output has changed.']);
  return 'UP-TO-DATE';
}

async function loadOrExecute(work: Work): Promise<TaskOutcome> {
  const { turn, recorder, check } = work;
  for (const output of check.declared) await refuseGlob(turn.workspace.fs, output, 'output');
  const request = await cacheRequestFor(turn, check);
  await recorder.start(check);
  turn.explain(check.reasons);

  const restored = request && check.mayLoad ? await recordingFailure(work, () => restore(work, request)) : 'missed';
  if (restored === 'restored') return 'FROM-CACHE';

  let rest = restored === 'failed' ? await fromScratch(work) : work;
  if (stateOf(turn.task).outputs!.isCleanedBeforeRun) {
    await recordingFailure(rest, () => cleanOutputs(turn, rest.check));
    rest = await fromScratch(rest);
  }
  return recordingFailure(rest, () => execute(rest, request));
}

async function restore(work: Work, request: CacheRequest): Promise<'restored' | 'missed' | 'failed'> {
  const { turn, recorder, check } = work;
  const cache = await restoreOutputs(turn, check, request);
  if (cache === 'missed' || cache === 'failed') return cache;

  turn.explain([`The outputs were restored from ${cache.description}.`]);
  await recorder.success(check, check.inputs, 'restored');
  return 'restored';
}

/** The outputs have been emptied or half replaced, so nothing of the last run counts any more. */
async function fromScratch(work: Work): Promise<Work> {
  await recordFailure(work);
  const check = await checkTask(work.turn, work.recorder.history, { groups: work.check.groups });
  return { ...work, check: { ...check, inputFiles: undefined } };
}

// The first steps of every task: guard it against changes, skip it, limit its time.
import { SlipwayError } from '../errors/slipway-error.js';
import { stateOf } from '../tasks/task-state.js';
import { runActions } from './actions.js';
import { firstWith } from './conditions.js';
import { runIncrementally } from './incremental-steps.js';
import type { TaskOutcome } from './result.js';
import type { TaskRun } from './task-run.js';

/** How long a timed-out action has to heed its signal and tidy up, before the run goes on without it. */
const GRACE_MS = 250;

export async function runSteps(run: TaskRun): Promise<TaskOutcome> {
  const state = stateOf(run.task);
  if (run.scope.options.dryRun) return skip(run, 'This is a dry run.');
  if (!state.enabled) return skip(run, 'The task is disabled.');
  state.running++;
  try {
    return await (state.timeoutMs === undefined ? runUnlessSkipped(run) : withTimeout(run, state.timeoutMs));
  } finally {
    state.running--;
  }
}

async function runUnlessSkipped(run: TaskRun): Promise<TaskOutcome> {
  const { onlyIf, actions, inputs, outputs } = stateOf(run.task);
  const unmet = onlyIf && (await firstWith(false, onlyIf, run.context));
  if (unmet) return skip(run, unmet.reason ?? 'An onlyIf condition is false.');
  if (actions.length === 0) {
    run.reasons.push('The task has no actions.');
    return run.node.dependsOn.some((node) => run.scope.results[node.index]?.outcome === 'EXECUTED') ? 'EXECUTED' : 'UP-TO-DATE';
  }
  return inputs ?? outputs ? runIncrementally(run) : runActions(run, ['The task declares no outputs.']);
}

function skip(run: TaskRun, reason: string): TaskOutcome {
  run.reasons.push(reason);
  return 'SKIPPED';
}

async function withTimeout(run: TaskRun, ms: number): Promise<TaskOutcome> {
  const { clock } = run.context;
  const deadline = clock.now() + ms;
  let timeout: SlipwayError | undefined;
  const expire = (): SlipwayError => {
    run.abort((timeout ??= new SlipwayError('TASK_TIMED_OUT', `The task timed out after ${ms} ms.`)));
    return timeout;
  };
  // An action that holds the thread keeps the timer from firing.
  run.throwIfOverdue = () => {
    if (timeout ?? clock.now() > deadline) throw expire();
  };
  let cancelTimer: (() => void) | undefined;
  const abandoned = new Promise<never>((_, reject) => {
    cancelTimer = clock.setTimer(ms, () => {
      cancelTimer = clock.setTimer(GRACE_MS, () => reject(expire()));
      expire();
    });
  });
  try {
    const outcome = await Promise.race([runUnlessSkipped(run), abandoned]);
    if (timeout) throw timeout;
    return outcome;
  } catch (error) {
    throw timeout ?? error;
  } finally {
    cancelTimer?.();
    await run.release?.();
  }
}

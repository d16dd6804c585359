// The first steps of every task: guard it against changes, skip it, limit its time.
import { SlipwayError } from '../errors/slipway-error.js';
import { slipsInTask } from '../tasks/misuse.js';
import { stateOf, type Condition } from '../tasks/task-state.js';
import { NO_OUTPUTS, runActions } from './actions.js';
import { firstWith } from '../tasks/conditions.js';
import { runIncrementally } from '../incremental/incremental-steps.js';
import type { TaskOutcome } from '../results/result.js';
import type { TaskRun } from './task-run.js';

/** How long a timed-out action has to heed its signal and tidy up, before the run goes on without it. */
const GRACE_MS = 250;

/** It makes a promise only if a step has to wait. */
export function runSteps(run: TaskRun): TaskOutcome | Promise<TaskOutcome> {
  const { enabled, timeoutMs } = stateOf(run.task);
  for (const slip of slipsInTask(run.task)) run.logger.warn(slip);
  if (run.scope.options.dryRun) return skip(run, 'This is a dry run.');
  if (!enabled) return skip(run, 'The task is disabled.');
  run.guardTask();
  return timeoutMs === undefined ? runUnlessSkipped(run) : withTimeout(run, timeoutMs);
}

function runUnlessSkipped(run: TaskRun): TaskOutcome | Promise<TaskOutcome> {
  const { onlyIf } = stateOf(run.task);
  return onlyIf ? runIfMet(run, onlyIf) : runWork(run);
}

async function runIfMet(run: TaskRun, conditions: readonly Condition[]): Promise<TaskOutcome> {
  const unmet = await firstWith(false, conditions, run.context);
  return unmet ? skip(run, unmet.reason ?? 'An onlyIf condition is false.') : runWork(run);
}

function runWork(run: TaskRun): TaskOutcome | Promise<TaskOutcome> {
  const { actions, inputs, outputs } = stateOf(run.task);
  if (actions.length === 0) return followDependencies(run);
  if (inputs ?? outputs) return runIncrementally(run);
  run.explain(NO_OUTPUTS);
  return runActions(run);
}

function followDependencies(run: TaskRun): TaskOutcome {
  run.explain(['The task has no actions.']);
  return run.node.dependsOn.some((node) => run.scope.results[node.index]?.outcome === 'EXECUTED')
    ? 'EXECUTED'
    : 'UP-TO-DATE';
}

function skip(run: TaskRun, reason: string): TaskOutcome {
  run.explain([reason]);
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

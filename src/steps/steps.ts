// The steps of every task: skip it, guard it against changes, limit its time, and do its work.
import { NO_OUTPUTS, runIncrementally } from '../incremental/steps.js';
import type { TaskOutcome } from '../results/result.js';
import { firstWith } from '../tasks/conditions.js';
import { slipsInTask } from '../tasks/misuse.js';
import type { InputChanges } from '../tasks/task-context.js';
import { stateOf } from '../tasks/task-state.js';
import type { TaskRun } from './task-run.js';
import { withTimeout } from './timeout.js';

export async function runSteps(run: TaskRun): Promise<TaskOutcome> {
  const { enabled, timeoutMs } = stateOf(run.task);
  warnOfSlips(run);
  if (run.scope.dryRun) return skip(run, 'This is a dry run.');
  if (!enabled) return skip(run, 'The task is disabled.');

  run.guardTask();
  if (timeoutMs === undefined) return await runUnlessSkipped(run);
  return withTimeout(run, timeoutMs, () => runUnlessSkipped(run));
}

function warnOfSlips(run: TaskRun): void {
  for (const slip of run.scope.takeSlipsAround(run.task)) run.logger.warn(slip);
  for (const slip of slipsInTask(run.task)) run.logger.warn(slip);
}

async function runUnlessSkipped(run: TaskRun): Promise<TaskOutcome> {
  const { onlyIf, actions, inputs, outputs } = stateOf(run.task);
  const unmet = onlyIf && (await firstWith(false, onlyIf, run.context));
  if (unmet) return skip(run, unmet.reason ?? 'An onlyIf condition is false.');
  if (actions.length === 0) return followDependencies(run);
  if (inputs ?? outputs) return runIncrementally(run);

  run.explain([NO_OUTPUTS]);
  return await run.runActions(noInputChanges);
}

function followDependencies(run: TaskRun): TaskOutcome {
  run.explain(['The task has no actions.']);
  const hasExecutedDependency = run.node.dependsOn.some(
    ({ index }) => run.scope.results[index]?.outcome === 'EXECUTED',
  );
  return hasExecutedDependency ? 'EXECUTED' : 'UP-TO-DATE';
}

function skip(run: TaskRun, reason: string): TaskOutcome {
  run.explain([reason]);
  return 'SKIPPED';
}

function noInputChanges(): InputChanges {
  return { incremental: false, added: [], changed: [], removed: [] };
}

// The steps of every task: skip it, guard it against changes, limit its time, and do its work.
import { NO_OUTPUTS, runIncrementally } from '../incremental/steps.js';
import type { TaskOutcome } from '../results/result.js';
import { firstWith } from '../tasks/conditions.js';
import { slipsInTask } from '../tasks/misuse.js';
import type { InputChanges } from '../tasks/task-context.js';
import { stateOf } from '../tasks/task-state.js';
import type { Eventually } from './eventually.js';
import { startUnlessUp, stoppingUnlessKept } from './service-step.js';
import type { TaskRun } from './task-run.js';
import { withTimeout } from './timeout.js';

export function runSteps(run: TaskRun): Eventually<TaskOutcome> {
  return stateOf(run.task).isService ? stoppingUnlessKept(run, runUnlessDisabled) : runUnlessDisabled(run);
}

function runUnlessDisabled(run: TaskRun): Eventually<TaskOutcome> {
  const { enabled, timeoutMs } = stateOf(run.task);
  warnOfSlips(run);
  if (run.scope.dryRun) return skip(run, 'This is a dry run.');
  if (!enabled) return skip(run, 'The task is disabled.');

  run.guardTask();
  if (timeoutMs === undefined) return runUnlessSkipped(run);
  return withTimeout(run, timeoutMs, async () => runUnlessSkipped(run));
}

function warnOfSlips(run: TaskRun): void {
  const around = run.scope.takeSlipsAround(run.task);
  const own = slipsInTask(run.task);
  if (around.length + own.length === 0) return;
  for (const slip of [...around, ...own]) run.logger.warn(slip);
}

function runUnlessSkipped(run: TaskRun): Eventually<TaskOutcome> {
  const { onlyIf } = stateOf(run.task);
  if (!onlyIf) return work(run);
  return firstWith(false, onlyIf, run.context).then((unmet) =>
    unmet ? skip(run, unmet.reason ?? 'An onlyIf condition is false.') : work(run),
  );
}

function work(run: TaskRun): Eventually<TaskOutcome> {
  const { actions, inputs, outputs, isService } = stateOf(run.task);
  if (actions.length === 0) return followDependencies(run);
  if (isService) return startUnlessUp(run, runIncrementally);
  if (inputs ?? outputs) return runIncrementally(run);

  run.explain([NO_OUTPUTS]);
  return run.runActions(noInputChanges);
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

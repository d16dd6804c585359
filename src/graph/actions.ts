import { StopActionError, StopExecutionError } from '../errors/control-flow.js';
import { stateOf } from '../tasks/task-state.js';
import type { TaskOutcome } from './result.js';
import type { TaskRun } from './task-run.js';

/** Runs a task's actions in order, for the given reasons. */
export async function runActions(run: TaskRun, reasons: readonly string[]): Promise<TaskOutcome> {
  run.reasons.push(...reasons);
  for (const { name, run: action, isOwn } of stateOf(run.task).actions) {
    run.throwIfAborted();
    if (!run.actionsStarted) run.actionsStarted = run.didWork = true;
    run.actionName = isOwn ? undefined : name;
    let isLast = false;
    try {
      await action(run.context);
    } catch (thrown) {
      if (!(thrown instanceof StopActionError || thrown instanceof StopExecutionError)) throw thrown;
      run.context.logger.info(thrown.message);
      isLast = thrown instanceof StopExecutionError;
    }
    run.throwIfOverdue?.();
    if (isLast) break;
  }
  run.actionName = undefined;
  return run.didWork ? 'EXECUTED' : 'UP-TO-DATE';
}

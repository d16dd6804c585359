import { isThenable } from '../checks/values.js';
import { StopActionError, StopExecutionError } from '../errors/control-flow.js';
import { stateOf } from '../tasks/task-state.js';
import type { TaskOutcome } from '../results/result.js';
import type { TaskRun } from './task-run.js';

/** Why most tasks of a large graph run, so their results share it. */
export const NO_OUTPUTS = Object.freeze(['The task declares no outputs.']);

/** Runs a task's actions in order, from the one at `first`. It makes a promise only once an action has returned one. */
export function runActions(run: TaskRun, first = 0): TaskOutcome | Promise<TaskOutcome> {
  const { actions } = stateOf(run.task);
  for (let index = first; index < actions.length;) {
    const { name, run: action, isOwn } = actions[index++]!;
    run.throwIfAborted();
    if (!run.actionsStarted) run.actionsStarted = run.didWork = run.scope.mayBeReconfigured = true;
    run.actionName = isOwn ? undefined : name;
    try {
      const returned = action(run.context);
      if (isThenable(returned)) return resume(run, returned, index);
    } catch (thrown) {
      index = afterStop(run, thrown, index);
    }
    run.throwIfOverdue?.();
  }
  run.actionName = undefined;
  return run.didWork ? 'EXECUTED' : 'UP-TO-DATE';
}

async function resume(run: TaskRun, pending: PromiseLike<unknown>, next: number): Promise<TaskOutcome> {
  try {
    await pending;
  } catch (thrown) {
    next = afterStop(run, thrown, next);
  }
  run.throwIfOverdue?.();
  return runActions(run, next);
}

/** The index of the action to go on with, if what was thrown is no failure. */
function afterStop(run: TaskRun, thrown: unknown, next: number): number {
  if (!(thrown instanceof StopActionError || thrown instanceof StopExecutionError)) throw thrown;
  run.logger.info(thrown.message);
  return thrown instanceof StopExecutionError ? Infinity : next;
}

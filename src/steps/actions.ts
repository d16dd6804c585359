// Runs a task's actions in order.
import { StopActionError, StopExecutionError } from '../errors/control-flow.js';
import type { TaskOutcome } from '../results/result.js';
import type { TaskContext } from '../tasks/task-context.js';
import { stateOf } from '../tasks/task-state.js';
import type { Eventually } from './eventually.js';
import { describeUnfinished } from './unfinished-work.js';

/** What running actions asks of a task's turn. */
export interface ActionRunner {
  readonly context: TaskContext;
  readonly didWork: boolean;
  /** The name of the action that runs or that threw, if it has one. */
  actionName: string | undefined;
  throwIfAborted(): void;
  leaveUnfinished(warning: string): void;
  /** Set for a task with a time-out. */
  readonly throwIfOverdue: (() => void) | undefined;
}

/** Runs the actions from the one at `first` on. */
export function runActions(run: ActionRunner, first = 0): Eventually<TaskOutcome> {
  const { actions } = stateOf(run.context.task);
  for (let index = first; index < actions.length; index++) {
    const action = actions[index]!;
    run.throwIfAborted();
    run.actionName = action.isOwn ? undefined : action.name;

    let returned: unknown;
    try {
      returned = action.run.call(undefined, run.context);
    } catch (thrown) {
      return afterThrow(run, index, thrown);
    }
    if (returned !== undefined) return awaitAction(run, index, returned);
    run.throwIfOverdue?.();
  }
  return end(run);
}

function awaitAction(run: ActionRunner, index: number, returned: unknown): Promise<TaskOutcome> {
  return Promise.resolve(returned).then(
    (awaited) => afterReturn(run, index, awaited),
    (thrown) => afterThrow(run, index, thrown),
  );
}

function afterReturn(run: ActionRunner, index: number, returned: unknown): Eventually<TaskOutcome> {
  const unfinished = describeUnfinished(returned);
  if (unfinished !== undefined) run.leaveUnfinished(`An action of task '${run.context.task.path}' ${unfinished}`);
  run.throwIfOverdue?.();
  return runActions(run, index + 1);
}

function afterThrow(run: ActionRunner, index: number, thrown: unknown): Eventually<TaskOutcome> {
  if (!(thrown instanceof StopActionError || thrown instanceof StopExecutionError)) throw thrown;
  run.context.logger.info(thrown.message);
  run.throwIfOverdue?.();
  return thrown instanceof StopExecutionError ? end(run) : runActions(run, index + 1);
}

function end(run: ActionRunner): TaskOutcome {
  run.actionName = undefined;
  return run.didWork ? 'EXECUTED' : 'UP-TO-DATE';
}

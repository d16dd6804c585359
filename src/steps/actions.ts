// Runs a task's actions in order.
import { StopActionError, StopExecutionError } from '../errors/control-flow.js';
import type { TaskOutcome } from '../results/result.js';
import type { TaskContext } from '../tasks/task-context.js';
import { stateOf } from '../tasks/task-state.js';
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

export async function runActions(run: ActionRunner): Promise<TaskOutcome> {
  const { context } = run;
  for (const action of stateOf(context.task).actions) {
    run.throwIfAborted();
    run.actionName = action.isOwn ? undefined : action.name;

    let stop: StopActionError | StopExecutionError | undefined;
    try {
      const unfinished = describeUnfinished(await action.run.call(undefined, context));
      if (unfinished !== undefined) run.leaveUnfinished(`An action of task '${context.task.path}' ${unfinished}`);
    } catch (thrown) {
      if (!(thrown instanceof StopActionError || thrown instanceof StopExecutionError)) throw thrown;
      context.logger.info(thrown.message);
      stop = thrown;
    }

    run.throwIfOverdue?.();
    if (stop instanceof StopExecutionError) break;
  }
  run.actionName = undefined;
  return run.didWork ? 'EXECUTED' : 'UP-TO-DATE';
}

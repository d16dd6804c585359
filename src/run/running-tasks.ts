// The tasks that are running, for whatever has to abort them.
import { SlipwayError } from '../errors/slipway-error.js';
import type { PlanNode } from '../plan/plan-node.js';
import type { BuildFailure } from '../results/result.js';
import type { TaskRun } from '../steps/task-run.js';

export type TaskChoice = (node: PlanNode) => boolean;

export class RunningTasks {
  readonly #runs = new Set<TaskRun>();

  add(run: TaskRun): void {
    this.#runs.add(run);
  }

  delete(run: TaskRun): void {
    this.#runs.delete(run);
  }

  cancel(reason: unknown, isChosen: TaskChoice): void {
    for (const run of this.#runs) {
      if (isChosen(run.node)) run.interrupt('cancellation', reason);
    }
  }

  abortFor({ task, error }: BuildFailure, isChosen: TaskChoice): void {
    const message = `The task was aborted, because ${task ? `task '${task.path}'` : 'the run'} failed.`;
    const reason = new SlipwayError('TASK_ABORTED', message, { cause: error });
    for (const run of this.#runs) {
      if (run.task !== task && isChosen(run.node)) run.interrupt('failure', reason);
    }
  }
}

// One execution of a plan: starts what the schedule hands out, and gathers the results.
import { timeSlicer } from '../adapters/time-slice.js';
import { isThenable } from '../checks/values.js';
import type { ProjectInfo } from '../tasks/project-info.js';
import { stateOf } from '../tasks/task-state.js';
import type { Task } from '../tasks/task.js';
import { claimOf, type Claim } from '../schedule/claims.js';
import type { BuildEvent } from '../results/events.js';
import type { ExecuteOptions } from './options.js';
import type { PlanNode } from '../plan/plan-node.js';
import { findNode, type Plan } from '../plan/plan.js';
import {
  failureOf,
  type BuildFailure,
  type BuildResult,
  type TaskOutcome,
  type TaskResult,
} from '../results/result.js';
import { RunScope, type InputObserver } from '../steps/run-scope.js';
import { Schedule } from '../schedule/schedule.js';
import { runSteps } from '../steps/steps.js';
import { TaskRun } from '../steps/task-run.js';

export interface Hooks {
  readonly beforeTask: ((task: Task) => unknown)[];
  readonly afterTask: ((result: TaskResult) => unknown)[];
}

export interface RunSetup {
  /** The project that was asked to run. Relative task paths, and tasks with no project, start from it. */
  readonly project?: ProjectInfo;
  readonly observer?: InputObserver;
}

export class Run {
  readonly scope: RunScope;
  readonly #plan: Plan;
  readonly #hooks: Hooks;
  readonly #options: ExecuteOptions;
  readonly #from: string;
  readonly #schedule: Schedule;
  readonly #startedAt: number;
  readonly #ended: TaskResult[] = [];
  readonly #failures: BuildFailure[] = [];
  /** The running tasks that a cancellation aborts, if the run can have one. */
  readonly #cancellable: Set<TaskRun> | undefined;
  readonly #pause = timeSlicer();
  #listenerFailed = false;

  constructor(plan: Plan, hooks: Hooks, options: ExecuteOptions, { project, observer }: RunSetup) {
    this.#plan = plan;
    this.#hooks = options.dryRun ? { beforeTask: [], afterTask: [] } : hooks;
    this.#options = options;
    this.#cancellable = options.signal && new Set();
    this.#from = project?.path ?? ':';
    this.scope = new RunScope(plan, options, project, observer, options.onEvent && ((event) => this.#emit(event)));
    this.scope.mayBeReconfigured = hooks.beforeTask.length + hooks.afterTask.length > 0;
    const claims = (options.concurrency ?? 1) > 1 ? plan.nodes.map((node) => this.#claimOf(node)) : [];
    this.#schedule = new Schedule(plan.nodes, (node) => claims[node.index]);
    this.#startedAt = this.scope.clock.now();
  }

  /** Resolves with the result, whatever it is. */
  async execute(): Promise<BuildResult> {
    const { signal } = this.#options;
    const cancel = (): void => {
      this.#schedule.stop();
      for (const running of this.#cancellable!) running.abort(signal?.reason);
    };
    if (signal?.aborted) cancel();
    signal?.addEventListener('abort', cancel);
    try {
      this.scope.emit?.({ type: 'run-started', tasks: this.#plan.nodes.map((node) => node.task) });
      await this.#drain();
    } finally {
      signal?.removeEventListener('abort', cancel);
    }
    const result = this.#result();
    this.scope.emit?.({ type: 'run-finished', result });
    // An async listener that throws at once has rejected by the next tick.
    await Promise.resolve();
    return result;
  }

  /** Ends the run as failed, before any task has started. */
  refuse(thrown: unknown): Promise<BuildResult> {
    this.#failures.push(failureOf('The run could not start', thrown));
    this.#schedule.stop();
    return this.execute();
  }

  async #drain(): Promise<void> {
    const { concurrency = 1 } = this.#options;
    if (concurrency === 1) return this.#work(this.#start());
    // Loaded on first use, because that shows in a run in which nothing changed.
    const slots = (await import('p-limit')).default(concurrency);
    return new Promise((resolve, reject) => {
      // A slot is asked for only when one is free and a task is ready, so that the best task is chosen as late as can be.
      const fill = (): void => {
        while (slots.activeCount < slots.concurrency) {
          const first = this.#start();
          if (!first) break;
          slots(() => this.#work(first, fill))
            .then(fill)
            .catch(reject);
        }
        if (this.#schedule.isDone) resolve();
      };
      fill();
    });
  }

  /** Runs tasks in one slot for as long as any is ready, because taking a slot costs as much as a trivial task. */
  async #work(first: TaskRun | undefined, fillOtherSlots?: () => void): Promise<void> {
    for (let running = first; running;) {
      const ending = this.#runTask(running);
      // Tasks that never wait must let those in other slots begin.
      if (ending ?? fillOtherSlots) await ending;
      const turn = this.#pause();
      if (turn) await turn;
      running = this.#start();
      if (running) fillOtherSlots?.();
    }
  }

  #start(): TaskRun | undefined {
    const node = this.#schedule.take();
    if (!node) return undefined;
    const running = new TaskRun(node, this.scope);
    if (!this.#schedule.isOwed(node)) this.#cancellable?.add(running);
    this.scope.emit?.({ type: 'task-started', task: node.task });
    return running;
  }

  /** Like the steps themselves, it makes a promise only if there is something to wait for. */
  #runTask(running: TaskRun): Promise<void> | undefined {
    let outcome: TaskOutcome | Promise<TaskOutcome>;
    try {
      outcome = this.#hooks.beforeTask.length > 0 ? this.#runHooksAndSteps(running) : runSteps(running);
    } catch (thrown) {
      return this.#endFailed(running, thrown);
    }
    return typeof outcome === 'string'
      ? this.#end(running, outcome)
      : outcome.then(
          (known) => this.#end(running, known),
          (thrown: unknown) => this.#endFailed(running, thrown),
        );
  }

  async #runHooksAndSteps(running: TaskRun): Promise<TaskOutcome> {
    for (const hook of this.#hooks.beforeTask) await hook(running.task);
    return runSteps(running);
  }

  #endFailed(running: TaskRun, thrown: unknown): Promise<void> | undefined {
    const { task, actionName } = running;
    const failure = failureOf(
      `Task '${task.path}' failed${actionName === undefined ? '' : ` in action '${actionName}'`}`,
      thrown,
      task,
    );
    this.#fail(failure);
    return this.#end(running, 'FAILED', failure.error);
  }

  #end(running: TaskRun, outcome: TaskOutcome, error?: Error): Promise<void> | undefined {
    const { node, task } = running;
    const result = running.end(outcome, error);
    this.#cancellable?.delete(running);
    this.scope.results[node.index] = result;
    this.#ended.push(result);
    this.scope.emit?.({ type: 'task-finished', task, result });
    return this.#hooks.afterTask.length > 0
      ? this.#finishAfterHooks(node, result)
      : void this.#schedule.finish(node, { failed: outcome === 'FAILED' });
  }

  async #finishAfterHooks(node: PlanNode, result: TaskResult): Promise<void> {
    for (const hook of this.#hooks.afterTask) {
      try {
        await hook(result);
      } catch (thrown) {
        this.#fail(failureOf(`An afterTask hook failed for task '${node.task.path}'`, thrown));
      }
    }
    this.#schedule.finish(node, { failed: result.outcome === 'FAILED' });
  }

  #fail(failure: BuildFailure): void {
    this.#failures.push(failure);
    if (!this.#options.continueOnFailure) this.#schedule.stop();
  }

  #emit(event: BuildEvent): void {
    const failed = (thrown: unknown): void => {
      // A broken listener tends to throw at every event, which would bury the other failures.
      if (!this.#listenerFailed) {
        this.#failures.push(failureOf(`The onEvent listener failed on '${event.type}'`, thrown));
      }
      this.#listenerFailed = true;
    };
    try {
      const returned = this.#options.onEvent?.(event);
      if (isThenable(returned)) returned.then(undefined, failed);
    } catch (thrown) {
      failed(thrown);
    }
  }

  #claimOf(node: PlanNode): Claim | undefined {
    const { resources = [] } = stateOf(node.task);
    const outputs = this.scope.outputs.of(node).map((output) => output.path);
    return resources.length + outputs.length === 0 ? undefined : claimOf(resources, outputs);
  }

  #result(): BuildResult {
    const { results, clock } = this.scope;
    const [plan, from, failures] = [this.#plan, this.#from, this.#failures];
    const cancelled = this.#options.signal?.aborted ?? false;
    const resultOf: BuildResult['resultOf'] = (task) => results[findNode(plan, task, from)?.index ?? -1];
    return {
      get success() {
        return !cancelled && failures.length === 0;
      },
      cancelled,
      tasks: this.#ended,
      notReached:
        this.#ended.length === results.length
          ? []
          : plan.nodes.filter((node) => !results[node.index]).map((node) => node.task),
      failures,
      durationMs: clock.now() - this.#startedAt,
      outcomeOf: (task) => resultOf(task)?.outcome,
      resultOf,
    };
  }
}

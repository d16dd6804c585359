// One execution of a plan: starts what the schedule hands out, and gathers the results.
import pLimit from 'p-limit';
import { timeSlicer } from '../adapters/time-slice.js';
import { isThenable } from '../errors/checks.js';
import type { ProjectInfo } from '../tasks/project-info.js';
import { stateOf } from '../tasks/task-state.js';
import type { Task } from '../tasks/task.js';
import { claimOf, type Claim } from './claims.js';
import type { BuildEvent } from './events.js';
import type { ExecuteOptions } from './options.js';
import type { PlanNode } from './plan-node.js';
import { findNode, type Plan } from './plan.js';
import { failureOf, type BuildFailure, type BuildResult, type TaskResult } from './result.js';
import { RunScope, type InputObserver } from './run-scope.js';
import { Schedule } from './schedule.js';
import { runSteps } from './steps.js';
import { TaskRun } from './task-run.js';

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
  /** The running tasks that a cancellation aborts. */
  readonly #cancellable = new Set<TaskRun>();
  #listenerFailed = false;

  constructor(plan: Plan, hooks: Hooks, options: ExecuteOptions, { project, observer }: RunSetup) {
    this.#plan = plan;
    this.#hooks = hooks;
    this.#options = options;
    this.#from = project?.path ?? ':';
    this.scope = new RunScope(plan, options, project, observer, options.onEvent && ((event) => this.#emit(event)));
    const claims = (options.concurrency ?? 1) > 1 ? plan.nodes.map((node) => this.#claimOf(node)) : [];
    this.#schedule = new Schedule(plan.nodes, (node) => claims[node.index]);
    this.#startedAt = this.scope.clock.now();
  }

  /** Resolves with the result, whatever it is. */
  async execute(): Promise<BuildResult> {
    const { signal } = this.#options;
    const cancel = (): void => {
      this.#schedule.stop();
      for (const running of this.#cancellable) running.abort(signal?.reason);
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

  #drain(): Promise<void> {
    const slots = pLimit(this.#options.concurrency ?? 1);
    const pause = timeSlicer();
    return new Promise((resolve, reject) => {
      // A slot is asked for only when one is free, so that the best task is chosen as late as can be.
      const fill = (): void => {
        const turn = pause();
        if (turn) return void turn.then(fill).catch(reject);
        while (slots.activeCount < slots.concurrency) {
          const node = this.#schedule.take();
          if (!node) break;
          const running = new TaskRun(node, this.scope);
          if (!this.#schedule.isOwed(node)) this.#cancellable.add(running);
          this.scope.emit?.({ type: 'task-started', task: node.task });
          slots(() => this.#runTask(running)).then(fill).catch(reject);
        }
        if (this.#schedule.isDone) resolve();
      };
      fill();
    });
  }

  async #runTask(running: TaskRun): Promise<void> {
    const { node, task } = running;
    const { beforeTask, afterTask } = this.#options.dryRun ? { beforeTask: [], afterTask: [] } : this.#hooks;
    let result: TaskResult;
    try {
      for (const hook of beforeTask) await hook(task);
      result = running.end(await runSteps(running));
    } catch (thrown) {
      const failure = failureOf(`Task '${task.path}' failed${running.actionName === undefined ? '' : ` in action '${running.actionName}'`}`, thrown, task);
      this.#fail(failure);
      result = running.end('FAILED', failure.error);
    }
    this.#cancellable.delete(running);
    this.scope.results[node.index] = result;
    this.#ended.push(result);
    this.scope.emit?.({ type: 'task-finished', task, result });
    for (const hook of afterTask) {
      try {
        await hook(result);
      } catch (thrown) {
        this.#fail(failureOf(`An afterTask hook failed for task '${task.path}'`, thrown));
      }
    }
    this.#schedule.finish(node, result.outcome === 'FAILED');
  }

  #fail(failure: BuildFailure): void {
    this.#failures.push(failure);
    if (!this.#options.continueOnFailure) this.#schedule.stop();
  }

  #emit(event: BuildEvent): void {
    const failed = (thrown: unknown): void => {
      // A broken listener tends to throw at every event, which would bury the other failures.
      if (!this.#listenerFailed) this.#failures.push(failureOf(`The onEvent listener failed on '${event.type}'`, thrown));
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
      notReached: plan.nodes.filter((node) => !results[node.index]).map((node) => node.task),
      failures,
      durationMs: clock.now() - this.#startedAt,
      outcomeOf: (task) => resultOf(task)?.outcome,
      resultOf,
    };
  }
}

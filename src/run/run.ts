// One execution of a plan: starts what the schedule hands out, and gathers the results.
import type { InputObserver } from '../incremental/turn.js';
import type { PlanNode } from '../plan/plan-node.js';
import { findNode, type Plan } from '../plan/plan.js';
import {
  failureOf,
  type BuildFailure,
  type BuildResult,
  type TaskOutcome,
  type TaskResult,
} from '../results/result.js';
import { claimOf, type Claim } from '../schedule/claims.js';
import { Schedule } from '../schedule/schedule.js';
import type { Eventually } from '../steps/eventually.js';
import { RunScope } from '../steps/run-scope.js';
import { runSteps } from '../steps/steps.js';
import { TaskRun } from '../steps/task-run.js';
import type { ProjectInfo } from '../tasks/project-info.js';
import { stateOf } from '../tasks/task-state.js';
import type { Task } from '../tasks/task.js';
import { FileBudget } from './file-budget.js';
import { guardedListener } from './listener.js';
import { cachesOf, type ExecuteOptions } from './options.js';
import { runInSlots } from './slots.js';

export interface Hooks {
  readonly beforeTask: ((task: Task) => unknown)[];
  readonly afterTask: ((result: TaskResult) => unknown)[];
}

/** What a run needs of its `TaskGraph`. */
interface Graph {
  readonly plan: Plan;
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
  readonly #project: ProjectInfo | undefined;
  readonly #schedule: Schedule;
  readonly #budget: FileBudget | undefined;
  readonly #startedAt: number;
  readonly #ended: TaskResult[] = [];
  readonly #failures: BuildFailure[] = [];
  /** The running tasks that a cancellation aborts. */
  readonly #cancellable = new Set<TaskRun>();

  constructor(graph: Graph, hooks: Hooks, options: ExecuteOptions, { project, observer }: RunSetup) {
    const { dryRun = false, rerun = false, dir = '.', concurrency = 1, adapters, onEvent } = options;
    const { plan } = graph;
    this.#plan = plan;
    this.#hooks = dryRun ? { beforeTask: [], afterTask: [] } : hooks;
    this.#options = options;
    this.#project = project;

    const emit = onEvent && guardedListener(onEvent.bind(options), (failure) => this.#failures.push(failure));
    const caches = cachesOf(options);
    this.scope = new RunScope(plan, { dryRun, rerun, caches, graph, adapters, project, dir, observer, emit });

    const claims = concurrency > 1 ? plan.nodes.map((node) => this.#claimOf(node)) : [];
    this.#schedule = new Schedule(plan.nodes, (node) => claims[node.index]);
    this.#budget = concurrency > 1 ? new FileBudget(this.scope.environment) : undefined;
    this.#startedAt = this.scope.clock.now();
  }

  /** Resolves with the result, whatever it is. */
  async execute(): Promise<BuildResult> {
    const { signal, concurrency = 1 } = this.#options;
    const cancel = (): void => this.#cancel(signal?.reason);
    if (signal?.aborted) cancel();
    signal?.addEventListener('abort', cancel);
    try {
      this.scope.emit?.({ type: 'run-started', tasks: this.#plan.nodes.map((node) => node.task) });
      await runInSlots(concurrency, {
        take: () => this.#startNext(),
        run: (running) => this.#runTask(running),
        isDone: () => this.#schedule.isDone,
      });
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

  #cancel(reason: unknown): void {
    this.#schedule.stop();
    for (const running of this.#cancellable) running.abort(reason);
  }

  #startNext(): TaskRun | undefined {
    const node = this.#budget?.isSpent ? undefined : this.#schedule.take();
    if (!node) return undefined;
    this.#budget?.enter(node.task);

    const running = new TaskRun(node, this.scope);
    if (this.#options.signal && !this.#schedule.isOwed(node)) this.#cancellable.add(running);
    this.scope.emit?.({ type: 'task-started', task: node.task });
    return running;
  }

  /** Gives a promise only if there is something to wait for. */
  #runTask(running: TaskRun): Promise<void> | undefined {
    const result = this.#resultOf(running);
    if (result instanceof Promise) return result.then((awaited) => this.#finish(running, awaited));
    return this.#finish(running, result);
  }

  #resultOf(running: TaskRun): Eventually<TaskResult> {
    try {
      const outcome = this.#hooks.beforeTask.length > 0 ? this.#runAfterHooks(running) : runSteps(running);
      if (typeof outcome === 'string') return running.end(outcome);
      return outcome.then(
        (awaited) => running.end(awaited),
        (thrown) => this.#endAsFailed(running, thrown),
      );
    } catch (thrown) {
      return this.#endAsFailed(running, thrown);
    }
  }

  async #runAfterHooks(running: TaskRun): Promise<TaskOutcome> {
    for (const hook of this.#hooks.beforeTask) await hook(running.task);
    this.scope.sharedFolders.forget();
    return runSteps(running);
  }

  #finish(running: TaskRun, result: TaskResult): Promise<void> | undefined {
    const { node, task } = running;
    this.#cancellable.delete(running);
    this.#budget?.leave(task);
    this.scope.results[node.index] = result;
    this.#ended.push(result);
    if (result.didWork || result.outcome !== 'UP-TO-DATE') this.scope.sharedFolders.forget();
    this.scope.emit?.({ type: 'task-finished', task, result });

    const failed = result.outcome === 'FAILED';
    if (this.#hooks.afterTask.length > 0) {
      return this.#callAfterTask(result).then(() => this.#schedule.finish(node, { failed }));
    }
    this.#schedule.finish(node, { failed });
    return undefined;
  }

  #endAsFailed(running: TaskRun, thrown: unknown): TaskResult {
    const { task, actionName } = running;
    const inAction = actionName === undefined ? '' : ` in action '${actionName}'`;
    const failure = failureOf(`Task '${task.path}' failed${inAction}`, thrown, task);
    this.#fail(failure);
    return running.end('FAILED', failure.error);
  }

  async #callAfterTask(result: TaskResult): Promise<void> {
    for (const hook of this.#hooks.afterTask) {
      try {
        await hook(result);
      } catch (thrown) {
        this.#fail(failureOf(`An afterTask hook failed for task '${result.task.path}'`, thrown));
      }
    }
    this.scope.sharedFolders.forget();
  }

  #fail(failure: BuildFailure): void {
    this.#failures.push(failure);
    if (!this.#options.continueOnFailure) this.#schedule.stop();
  }

  #claimOf(node: PlanNode): Claim | undefined {
    const { resources = [] } = stateOf(node.task);
    const outputs = this.scope.outputs.of(node).map((output) => output.path);
    return resources.length + outputs.length === 0 ? undefined : claimOf(resources, outputs);
  }

  #result(): BuildResult {
    const { results, clock } = this.scope;
    const plan = this.#plan;
    const failures = this.#failures;
    const from = this.#project?.path ?? ':';
    const cancelled = this.#options.signal?.aborted ?? false;
    const resultOf: BuildResult['resultOf'] = (task) => {
      const node = findNode(plan, task, from);
      return node && results[node.index];
    };

    return {
      // A getter, because the listener may yet fail on the last event.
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

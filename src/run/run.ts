// One execution of a plan: starts what the schedule hands out, and acts on how each task ends.
import { onAbort } from '../adapters/abort.js';
import type { InputObserver } from '../incremental/turn.js';
import type { PlanNode } from '../plan/plan-node.js';
import type { Plan } from '../plan/plan.js';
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
import { Services } from '../steps/services.js';
import { runSteps } from '../steps/steps.js';
import { TaskRun } from '../steps/task-run.js';
import type { ProjectInfo } from '../tasks/project-info.js';
import { stateOf } from '../tasks/task-state.js';
import type { Task } from '../tasks/task.js';
import { FileBudget } from './file-budget.js';
import { guardedListener } from './listener.js';
import { cachesOf, type ExecuteOptions } from './options.js';
import { RunningTasks } from './running-tasks.js';
import { ServiceKeeper } from './service-keeper.js';
import { isService } from './service-needs.js';
import { runInSlots } from './slots.js';
import { Tally } from './tally.js';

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
  /** Those of a watch. */
  readonly services?: Services;
}

export class Run {
  readonly scope: RunScope;
  readonly #plan: Plan;
  readonly #hooks: Hooks;
  readonly #options: ExecuteOptions;
  readonly #project: ProjectInfo | undefined;
  readonly #schedule: Schedule;
  readonly #budget: FileBudget | undefined;
  readonly #tally: Tally;
  readonly #keeper: ServiceKeeper | undefined;
  /** Missing if nothing in this run could abort a task. */
  readonly #running: RunningTasks | undefined;

  constructor(graph: Graph, hooks: Hooks, options: ExecuteOptions, setup: RunSetup) {
    const { project, observer, services = new Services() } = setup;
    const { dryRun = false, rerun = false, dir = '.', concurrency = 1, adapters, onEvent } = options;
    const { plan } = graph;
    this.#plan = plan;
    this.#hooks = dryRun ? { beforeTask: [], afterTask: [] } : hooks;
    this.#options = options;
    this.#project = project;

    const emit = onEvent && guardedListener(onEvent.bind(options), (failure) => this.#tally.failures.push(failure));
    const caches = cachesOf(options);
    this.scope = new RunScope(plan, { dryRun, rerun, caches, graph, adapters, project, dir, observer, services, emit });

    const claims = concurrency > 1 ? plan.nodes.map((node) => this.#claimOf(node)) : [];
    const hasServices = services.running.length > 0 || plan.nodes.some(isService);
    this.#schedule = new Schedule(plan.nodes, {
      claimOf: (node) => claims[node.index],
      isHeldBack: hasServices ? (node) => this.#keeper!.holdsBack(node) : undefined,
    });
    this.#keeper = hasServices ? this.#createKeeper() : undefined;
    this.#running = options.signal || options.abortOnFailure || hasServices ? new RunningTasks() : undefined;
    this.#budget = concurrency > 1 ? new FileBudget(this.scope.environment) : undefined;
    this.#tally = new Tally(plan, this.scope);
  }

  /** Resolves with the result, whatever it is. */
  async execute(): Promise<BuildResult> {
    const { signal } = this.#options;
    const cancel = (): void => this.#cancel(signal?.reason);
    if (signal?.aborted) cancel();
    const stopListening = onAbort(signal, cancel);
    try {
      this.scope.emit?.({ type: 'run-started', tasks: this.#plan.nodes.map((node) => node.task) });
      await (this.#keeper ? this.#runTasksAndServices(this.#keeper) : this.#runTasks());
    } finally {
      stopListening();
      this.scope.end();
    }
    this.#tally.warnOfUnrunFinalizers();

    const result = this.#tally.result({ from: this.#project?.path ?? ':', cancelled: signal?.aborted ?? false });
    this.scope.emit?.({ type: 'run-finished', result });
    // An async listener that throws at once has rejected by the next tick.
    await Promise.resolve();
    return result;
  }

  /** Ends the run as failed, before any task has started. */
  refuse(failure: BuildFailure): Promise<BuildResult> {
    this.#tally.failures.push(failure);
    this.#schedule.stop();
    return this.execute();
  }

  #runTasks(): Promise<void> {
    return runInSlots(this.#options.concurrency ?? 1, {
      take: () => this.#startNext(),
      run: (running) => this.#runTask(running),
      isIdle: () => this.#schedule.isIdle,
    });
  }

  async #runTasksAndServices(keeper: ServiceKeeper): Promise<void> {
    try {
      await keeper.begin();
      do await this.#runTasks();
      while (await keeper.makeWay());
    } finally {
      await keeper.end();
    }
  }

  #createKeeper(): ServiceKeeper {
    return new ServiceKeeper({
      plan: this.#plan,
      scope: this.scope,
      schedule: this.#schedule,
      signal: this.#options.signal,
      fail: (failure) => this.#fail(failure),
      failAfterwards: (service, failure, isUser) => {
        this.#tally.turnIntoFailure(service, failure.error);
        this.#fail(failure);
        this.#schedule.drop([service]);
        this.#running?.abortFor(failure, isUser);
      },
    });
  }

  #cancel(reason: unknown): void {
    this.#schedule.stop();
    this.#running?.cancel(reason, (node) => !this.#schedule.isOwed(node));
  }

  #startNext(): TaskRun | undefined {
    const node = this.#budget?.isSpent ? undefined : this.#schedule.take();
    if (!node) return undefined;
    this.#budget?.enter(node.task);

    const running = new TaskRun(node, this.scope);
    this.#running?.add(running);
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
    this.#running?.delete(running);
    this.#budget?.leave(task);
    this.#tally.add(node, result);
    if (result.didWork || result.outcome !== 'UP-TO-DATE') this.scope.sharedFolders.forget();
    if (result.didWork || result.outcome === 'FROM-CACHE') this.scope.services.noteWork(task);
    this.scope.emit?.({ type: 'task-finished', task, result });
    this.#keeper?.noteEnd(node);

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
    if (running.interruption !== 'failure') this.#fail(failure);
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
    this.#tally.failures.push(failure);
    if (!this.#options.continueOnFailure) this.#schedule.stop();
    if (this.#options.abortOnFailure) this.#running?.abortFor(failure, (node) => !this.#schedule.isOwed(node));
  }

  #claimOf(node: PlanNode): Claim | undefined {
    const { resources = [] } = stateOf(node.task);
    const outputs = this.scope.outputs.of(node).map((output) => output.path);
    return resources.length + outputs.length === 0 ? undefined : claimOf(resources, outputs);
  }
}

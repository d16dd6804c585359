// Keeps the services of a run up for as long as they are needed, and holds back the tasks that must wait for their end.
import { onAbort } from '../adapters/abort.js';
import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { PlanNode } from '../plan/plan-node.js';
import { findNode, type Plan } from '../plan/plan.js';
import { failureOf, type BuildFailure } from '../results/result.js';
import type { Schedule } from '../schedule/schedule.js';
import type { RunScope } from '../steps/run-scope.js';
import type { Services } from '../steps/services.js';
import type { TaskChoice } from './running-tasks.js';
import { contestedResource, servicesBehind, uses } from './service-needs.js';

/** What a keeper needs of its run. */
export interface KeptRun {
  readonly plan: Plan;
  readonly scope: RunScope;
  readonly schedule: Schedule;
  readonly signal: AbortSignal | undefined;
  fail(failure: BuildFailure): void;
  /** Fails a service whose task has ended already, and aborts the running tasks that use it. */
  failAfterwards(service: PlanNode, failure: BuildFailure, isUser: TaskChoice): void;
}

export class ServiceKeeper {
  readonly #run: KeptRun;
  readonly #services: Services;
  readonly #requested: ReadonlySet<PlanNode>;
  /** The failures of services whose tasks had not ended by then. */
  readonly #earlyFailures = new Map<PlanNode, BuildFailure>();
  #wake: (() => void) | undefined;

  constructor(run: KeptRun) {
    this.#run = run;
    this.#services = run.scope.services;
    this.#requested = servicesBehind(run.plan.requested);
  }

  /** What an earlier run of a watch has left up goes, if it is in the way. */
  async begin(): Promise<void> {
    const { plan, scope } = this.#run;
    this.#services.emit = scope.emit;
    this.#services.onExit = () => this.#takeExits();
    await this.#services.stop((task) => {
      const service = findNode(plan, task);
      return !service || plan.nodes.some((node) => contestedResource(node, service) !== undefined);
    });
  }

  async end(): Promise<void> {
    this.#services.onExit = undefined;
    if (!this.#services.outlastRuns || this.#run.signal?.aborted) await this.#services.stop();
  }

  /** A service that failed before its task had ended has been started again, or else fails now. */
  noteEnd(node: PlanNode): void {
    const failure = this.#earlyFailures.get(node);
    const isDown = this.#services.has(node.task) && !this.#services.basisOf(node.task);
    if (failure && isDown) this.#failAfterwards(node, failure);
  }

  holdsBack(node: PlanNode): boolean {
    return this.#blockersOf(node).length > 0;
  }

  /** Is called when no task runs or can start. Tells whether there may be more to do. */
  async makeWay(): Promise<boolean> {
    const { schedule } = this.#run;
    const held = schedule.takeHeldBack();
    const blockers = new Set(held.flatMap((node) => this.#blockersOf(node)));
    const spare = [...blockers].filter((service) => !this.#isServing(service) && this.#usersOf(service).length === 0);
    const conflict = held.map((node) => this.#conflictOf(node)).find(Boolean);
    const isServing = this.#up().some((service) => this.#isServing(service));

    if (spare.length > 0) {
      await this.#stop(spare);
    } else if (conflict) {
      this.#refuse(conflict.node, conflict.reason);
    } else if (isServing && !this.#services.outlastRuns) {
      await this.#serve();
    } else if (isServing && held.length > 0) {
      // These are finalizers, and a watch has no time after its services.
      schedule.drop(held.filter((node) => this.holdsBack(node)));
    } else {
      await this.#stop([...blockers]);
      return held.length > 0;
    }
    return true;
  }

  #up(): PlanNode[] {
    return this.#services.running.flatMap((task) => findNode(this.#run.plan, task) ?? []);
  }

  #blockersOf(node: PlanNode): PlanNode[] {
    return this.#up().filter(
      (service) => node.finalizes.includes(service) || contestedResource(node, service) !== undefined,
    );
  }

  /** Whether the service was asked for, and so is to stay up. */
  #isServing(service: PlanNode): boolean {
    const { schedule, signal } = this.#run;
    const hasRunEnded = this.#services.outlastRuns ? signal?.aborted === true : schedule.isStopped;
    return this.#requested.has(service) && !hasRunEnded;
  }

  /** The tasks that have yet to use the service. Its own finalizers must do without it. */
  #usersOf(service: PlanNode): PlanNode[] {
    return this.#run.schedule.unsettled.filter((node) => !node.finalizes.includes(service) && uses(node, service));
  }

  #conflictOf(node: PlanNode): { node: PlanNode; reason: string } | undefined {
    for (const service of this.#up()) {
      const resource = contestedResource(node, service);
      if (resource === undefined) continue;
      const reason = `Service '${service.task.path}' holds its resource ${show(resource)}, and is still needed.`;
      return { node, reason };
    }
    return undefined;
  }

  #refuse(node: PlanNode, reason: string): void {
    const error = new SlipwayError('SERVICE_CONFLICT', reason);
    this.#run.fail(failureOf(`Task '${node.task.path}' cannot start`, error, node.task));
    this.#run.schedule.drop([node]);
  }

  /** The services that use these go with them. No task runs without one that it needs. */
  async #stop(services: readonly PlanNode[]): Promise<void> {
    const doomed = this.#up().filter((up) => services.some((service) => up === service || uses(up, service)));
    for (const service of doomed) {
      const reason = `It needs service '${service.task.path}', but comes after a task that waits for its end.`;
      for (const user of this.#usersOf(service)) this.#refuse(user, reason);
    }
    await this.#services.stop((task) => doomed.some((service) => service.task === task));
  }

  /** Waits until the run is cancelled or a service ends. */
  async #serve(): Promise<void> {
    const { scope, signal } = this.#run;
    for (const { task } of this.#up().filter((service) => this.#requested.has(service))) {
      scope.emit?.({ type: 'progress', task, message: 'runs until it is cancelled' });
    }
    const stopListening = onAbort(signal, () => this.#wake?.());
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
    });
    stopListening();
  }

  #takeExits(): void {
    const { plan, scope, signal } = this.#run;
    for (const { task, failure } of this.#services.takeExits()) {
      const service = findNode(plan, task);
      // Ctrl-C ends services too.
      if (!failure || !service || signal?.aborted) continue;
      if (scope.results[service.index]) {
        this.#failAfterwards(service, failure);
      } else {
        this.#earlyFailures.set(service, failure);
        scope.emit?.({ type: 'log', task, level: 'error', message: failure.message });
      }
    }
    this.#wake?.();
  }

  #failAfterwards(service: PlanNode, failure: BuildFailure): void {
    this.#run.failAfterwards(service, failure, (node) => uses(node, service));
  }
}

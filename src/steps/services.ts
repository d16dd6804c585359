// The programs that go on after their tasks. A run has its own, and the runs of a watch share theirs.
import { SlipwayError } from '../errors/slipway-error.js';
import type { InputFingerprint } from '../incremental/fingerprints/input-fingerprint.js';
import { failureOf, type BuildFailure } from '../results/result.js';
import type { BuildEvent } from '../results/events.js';
import type { Task } from '../tasks/task.js';

/** What a service was started from. It is started again when that changes. */
export interface Basis {
  readonly inputs: InputFingerprint;
  /** For each task that it depends on, a text that changes with what that task has made. */
  readonly dependencies: ReadonlyMap<Task, string>;
}

/** A service that has ended without being told to. */
export interface Exit {
  readonly task: Task;
  /** Missing if the service may end. */
  readonly failure: BuildFailure | undefined;
}

interface Service {
  readonly controller: AbortController;
  /** It never rejects. */
  readonly ended: Promise<void>;
  /** Set once its task has succeeded. Until then, its end is that task's to report. */
  basis?: Basis;
  exit?: Exit;
}

export class Services {
  /** That of the latest run. */
  emit: ((event: BuildEvent) => void) | undefined;
  /** Is called when there is something for {@link takeExits}. */
  onExit: (() => void) | undefined;

  /** In the order of their starts. */
  readonly #services = new Map<Task, Service>();
  readonly #exits: Exit[] = [];
  readonly #timesWorked = new WeakMap<Task, number>();

  /** `outlastRuns` is true in a watch. */
  constructor(readonly outlastRuns = false) {}

  /** The tasks whose programs are up. */
  get running(): Task[] {
    return [...this.#services.keys()].filter((task) => this.basisOf(task));
  }

  /** Whether the service was started and has not been stopped, even if it has ended. */
  has(task: Task): boolean {
    return this.#services.has(task);
  }

  /** Gives nothing unless the service is up. */
  basisOf(task: Task): Basis | undefined {
    const service = this.#services.get(task);
    return service?.exit ? undefined : service?.basis;
  }

  /** `live` runs the program to its end, or until the signal is aborted. Gives what it gives. */
  start(task: Task, live: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const controller = new AbortController();
    const life = live(controller.signal);
    const ended = life.then(
      () => this.#noteExit(service, { task, failure: undefined }),
      (thrown) => this.#noteExit(service, { task, failure: failureOf(`Service '${task.path}' failed`, thrown, task) }),
    );
    const service: Service = { controller, ended };
    this.#services.set(task, service);
    return life;
  }

  /** Lets the program outlive its task. It throws if that has failed meanwhile. */
  keep(task: Task, basis: Basis): void {
    const service = this.#services.get(task);
    if (service?.exit?.failure) throw service.exit.failure.error;
    if (service) service.basis = basis;
  }

  /** Stops the services that pass the test, the latest first. */
  async stop(test: (task: Task, basis: Basis | undefined) => boolean = () => true): Promise<void> {
    const chosen = [...this.#services].filter(([task, { basis }]) => test(task, basis)).reverse();
    for (const [, service] of chosen) service.basis = undefined;
    for (const [task, { controller, ended, exit }] of chosen) {
      if (!exit) controller.abort(new SlipwayError('TASK_ABORTED', `Service '${task.path}' was stopped.`));
      await ended;
      this.#services.delete(task);
    }
  }

  takeExits(): Exit[] {
    return this.#exits.splice(0);
  }

  noteWork(task: Task): void {
    if (this.outlastRuns) this.#timesWorked.set(task, this.timesWorked(task) + 1);
  }

  timesWorked(task: Task): number {
    return this.#timesWorked.get(task) ?? 0;
  }

  #noteExit(service: Service, exit: Exit): void {
    service.exit = exit;
    if (!service.basis) return;
    this.#exits.push(exit);
    this.onExit?.();
  }
}

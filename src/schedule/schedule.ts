// Hands out the tasks that may start, and takes their completions. It runs nothing itself.
import { addIfNew, addToList, closeOver, predecessorsOf, type PlanNode } from '../plan/plan-node.js';
import { appended } from '../tasks/lists.js';
import { Claims, type Claim } from './claims.js';
import { ReadyQueue } from './ready-queue.js';

/**
 * - `'waiting'`: a predecessor has not settled.
 * - `'ready'`: it is in the ready queue, or waits for a claim or for a service to end.
 * - `'parked'`: it could start, but nothing calls for it yet.
 * - `'running'`: it has been handed out.
 * - `'ended'`: it has run.
 * - `'dropped'`: it is out of the run.
 *
 * A task in one of the last two states has settled.
 */
type State = 'waiting' | 'ready' | 'parked' | 'running' | 'ended' | 'dropped';

/** What keeps tasks apart besides their relations. */
export interface Constraints {
  readonly claimOf: (node: PlanNode) => Claim | undefined;
  /** Such a task waits until {@link Schedule.takeHeldBack} is called. */
  readonly isHeldBack?: (node: PlanNode) => boolean;
}

/** How one planned task stands in this run. */
interface Entry {
  readonly node: PlanNode;
  successors: Entry[] | undefined;
  state: State;
  /** How many predecessors have not settled. */
  blockers: number;
  /** Whether it is an owed finalizer, or one of its dependencies. */
  isOwed: boolean;
}

export class Schedule {
  /** In the plan's order. */
  readonly #entries: Entry[];
  readonly #ready = new ReadyQueue();
  /** The exclusive tasks, last first. Nothing later in the plan starts until one has settled. */
  readonly #barriers: Entry[];
  readonly #claims = new Claims();
  readonly #constraints: Constraints;
  readonly #heldBack: Entry[] = [];
  /** Only a failure or a finalizer needs it. Making it on first use saves 4% of the graph benchmark's instructions. */
  #dependents: Map<PlanNode, PlanNode[]> | undefined;
  #unsettledCount: number;
  #runningCount = 0;
  #isStopped = false;

  constructor(nodes: readonly PlanNode[], constraints: Constraints) {
    this.#entries = nodes.map((node) => ({
      node,
      successors: undefined,
      state: 'waiting',
      blockers: 0,
      isOwed: false,
    }));
    this.#barriers = this.#entries.filter(({ node }) => node.task.exclusive).reverse();
    this.#constraints = constraints;
    this.#unsettledCount = nodes.length;

    this.#entries.forEach((entry) => this.#link(entry));
  }

  get isIdle(): boolean {
    return this.#runningCount === 0;
  }

  get isStopped(): boolean {
    return this.#isStopped;
  }

  get unsettled(): PlanNode[] {
    return this.#entries.filter((entry) => !hasSettled(entry)).map((entry) => entry.node);
  }

  /** Whether a task runs for the sake of a finalizer, and so must outlast a cancellation. */
  isOwed(node: PlanNode): boolean {
    return this.#entryOf(node).isOwed;
  }

  /** From now on, only owed finalizers and their dependencies start. */
  stop(): void {
    this.#isStopped = true;
  }

  /** The next task to start, if one may start now. It counts as reached. */
  take(): PlanNode | undefined {
    let entry = this.#next();
    while (!entry && this.isIdle && this.#unsettledCount > 0 && this.#resolveStall()) entry = this.#next();
    if (!entry) return undefined;

    entry.state = 'running';
    this.#runningCount++;
    for (const finalizer of entry.node.finalizedBy) this.#owe(finalizer);
    return entry.node;
  }

  /** Takes the end of a task that `take` gave. One that failed takes all that depend on it out of the run. */
  finish(node: PlanNode, { failed }: { readonly failed: boolean }): void {
    const claim = this.#constraints.claimOf(node);
    if (claim) this.#claims.release(claim);
    this.#runningCount--;
    this.#settle(this.#entryOf(node), 'ended');
    if (failed) this.drop(this.#dependentsOf(node));
  }

  /** Takes those of the tasks out of the run that have not started, with all that depend on any of them. */
  drop(nodes: readonly PlanNode[]): void {
    const passed = new Set<PlanNode>();
    const dropOnce = (node: PlanNode): boolean => {
      const entry = this.#entryOf(node);
      if (entry.state === 'dropped') return false;
      if (entry.state !== 'running' && entry.state !== 'ended') this.#settle(entry, 'dropped');
      return addIfNew(passed, node);
    };
    closeOver(nodes, dropOnce, (node) => this.#dependentsOf(node));
  }

  /** Gives the tasks that were held back, and considers them again at the next `take`. */
  takeHeldBack(): PlanNode[] {
    const entries = this.#heldBack.splice(0).filter((entry) => entry.state === 'ready');
    for (const entry of entries) this.#makeReady(entry);
    return entries.map((entry) => entry.node);
  }

  #link(entry: Entry): void {
    const predecessors = predecessorsOf(entry.node);
    predecessors.forEach((node) => {
      const predecessor = this.#entryOf(node);
      predecessor.successors = appended(predecessor.successors, entry);
    });
    entry.blockers = predecessors.length;
    if (entry.blockers === 0) this.#makeReady(entry);
  }

  /** Works through the ready queue until it finds a task that can start, or one that a barrier holds back. */
  #next(): Entry | undefined {
    for (;;) {
      this.#claims.wake(this.#ready);
      const index = this.#ready.peek();
      if (index === undefined) return undefined;
      const entry = this.#entries[index]!;
      // A task that was dropped stays in the queue until it comes to the front.
      const isReady = entry.state === 'ready';
      if (isReady && this.#isWanted(entry) && this.#isHeldByBarrier(entry)) return undefined;

      this.#ready.pop();
      if (!isReady) continue;
      if (!this.#isWanted(entry)) this.#setAside(entry);
      else if (this.#constraints.isHeldBack?.(entry.node)) this.#heldBack.push(entry);
      else if (this.#acquireClaim(entry)) return entry;
    }
  }

  #isWanted({ node, isOwed }: Entry): boolean {
    return isOwed || (node.required && !this.#isStopped);
  }

  #isHeldByBarrier(entry: Entry): boolean {
    while (this.#barriers.length > 0 && hasSettled(this.#barriers.at(-1)!)) this.#barriers.pop();
    const barrier = this.#barriers.at(-1);
    if (!barrier) return false;
    if (barrier === entry) return this.#runningCount > 0;
    return barrier.state === 'running' || entry.node.index > barrier.node.index;
  }

  #acquireClaim({ node }: Entry): boolean {
    const claim = this.#constraints.claimOf(node);
    return !claim || this.#claims.acquire(node.index, claim);
  }

  /** All that a ready task finalizes have settled, so only a task that depends on it can still call for it. */
  #setAside(entry: Entry): void {
    if (this.#dependentsOf(entry.node).length > 0) entry.state = 'parked';
    else this.#settle(entry, 'dropped');
  }

  /**
   * After a failure, tasks can be left waiting for others that nothing calls for. This decides the fate of those, and
   * tells whether it could.
   */
  #resolveStall(): boolean {
    const { unsettled } = this;
    const mayRun = new Set<PlanNode>();
    closeOver(
      unsettled.filter((node) => this.#isWanted(this.#entryOf(node))),
      (node) => this.#mayCallForOthers(this.#entryOf(node)) && addIfNew(mayRun, node),
      (node) => (hasSettled(this.#entryOf(node)) ? node.dependsOn : [...node.dependsOn, ...node.finalizedBy]),
    );

    const needless = unsettled.filter((node) => !mayRun.has(node));
    if (needless.length > 0) this.drop(needless);
    else if (this.#heldBack.length > 0) return false;
    // A finalizer that is about to be owed needs this one, and an ordering rule puts it first.
    else this.#owe(unsettled[0]!);
    return true;
  }

  /** A run that goes on after a failure still runs the other dependencies of a finalizer that has been dropped. */
  #mayCallForOthers({ state }: Entry): boolean {
    return state === 'dropped' ? !this.#isStopped : state !== 'ended';
  }

  /** Makes a task and its dependencies run, and go on running, even after a stop. */
  #owe(finalizer: PlanNode): void {
    closeOver([finalizer], (node) => {
      const entry = this.#entryOf(node);
      // What a finalizer tidies up after can be cancelled, although the finalizer depends on it.
      const isFinalizedRunner = entry.state === 'running' && node.finalizedBy.includes(finalizer);
      if (entry.isOwed || isFinalizedRunner || !this.#mayCallForOthers(entry)) return false;
      entry.isOwed = true;
      if (entry.state === 'parked') this.#makeReady(entry);
      return true;
    });
  }

  #settle(entry: Entry, state: 'ended' | 'dropped'): void {
    entry.state = state;
    this.#unsettledCount--;
    entry.successors?.forEach(this.#unblock);
  }

  readonly #unblock = (entry: Entry): void => {
    entry.blockers--;
    if (entry.blockers === 0 && entry.state === 'waiting') this.#makeReady(entry);
  };

  #makeReady(entry: Entry): void {
    entry.state = 'ready';
    this.#ready.push(entry.node.index);
  }

  #dependentsOf(node: PlanNode): readonly PlanNode[] {
    this.#dependents ??= dependentsAmong(this.#entries);
    return this.#dependents.get(node) ?? [];
  }

  #entryOf(node: PlanNode): Entry {
    return this.#entries[node.index]!;
  }
}

function hasSettled({ state }: Entry): boolean {
  return state === 'ended' || state === 'dropped';
}

function dependentsAmong(entries: readonly Entry[]): Map<PlanNode, PlanNode[]> {
  const dependents = new Map<PlanNode, PlanNode[]>();
  for (const { node } of entries) {
    for (const dependency of node.dependsOn) addToList(dependents, dependency, node);
  }
  return dependents;
}

// Hands out the tasks that may start, and takes their completions. It runs nothing itself.
import { appended } from '../tasks/lists.js';
import { Claims, type Claim } from './claims.js';
import { closeOver, predecessorsOf, type PlanNode } from '../plan/plan-node.js';
import { ReadyQueue } from './ready-queue.js';

interface Slot {
  readonly node: PlanNode;
  /** A task is `'parked'` while it could start but nothing calls for it. A `'settled'` one has ended, or is out of the run. */
  state: 'waiting' | 'ready' | 'parked' | 'running' | 'settled';
  /** How many predecessors have not settled. */
  blockers: number;
  /** Whether it is an owed finalizer, or one of its dependencies. */
  owed: boolean;
  successors: Slot[] | undefined;
}

export class Schedule {
  readonly #slots: Slot[];
  readonly #ready = new ReadyQueue();
  /** The exclusive tasks, last first. Nothing later in the plan starts until one has settled. */
  readonly #barriers: Slot[] = [];
  readonly #claims = new Claims();
  readonly #claimOf: (node: PlanNode) => Claim | undefined;
  /** Made on first use, which a run without a failure or a finalizer never comes to. */
  #dependents: Map<PlanNode, PlanNode[]> | undefined;
  #unsettled: number;
  #running = 0;
  #stopped = false;

  constructor(nodes: readonly PlanNode[], claimOf: (node: PlanNode) => Claim | undefined) {
    this.#slots = nodes.map((node) => ({ node, state: 'waiting', blockers: 0, owed: false, successors: undefined }));
    this.#claimOf = claimOf;
    this.#unsettled = nodes.length;
    this.#slots.forEach((slot) => {
      const predecessors = predecessorsOf(slot.node);
      for (let i = 0; i < predecessors.length; i++) {
        const other = this.#slot(predecessors[i]!);
        other.successors = appended(other.successors, slot);
      }
      slot.blockers = predecessors.length;
      if (slot.blockers === 0) this.#offer(slot);
      if (slot.node.task.exclusive) this.#barriers.push(slot);
    });
    this.#barriers.reverse();
  }

  get isDone(): boolean {
    return this.#unsettled === 0;
  }

  /** Whether a task runs for the sake of a finalizer, and so must outlast a cancellation. */
  isOwed(node: PlanNode): boolean {
    return this.#slot(node).owed;
  }

  /** From now on, only owed finalizers and their dependencies start. */
  stop(): void {
    this.#stopped = true;
  }

  /** The next task to start, if one may start now. It counts as reached. */
  take(): PlanNode | undefined {
    let slot = this.#next();
    while (!slot && this.#running === 0 && !this.isDone) {
      this.#resolveStall();
      slot = this.#next();
    }
    if (!slot) return undefined;
    slot.state = 'running';
    this.#running++;
    if (slot.node.finalizedBy.length > 0) this.#owe(slot.node.finalizedBy);
    return slot.node;
  }

  /** Takes the end of a task that `take` gave. One that failed takes all that depend on it out of the run. */
  finish(node: PlanNode, { failed }: { readonly failed: boolean }): void {
    const slot = this.#slot(node);
    const claim = this.#claimOf(node);
    if (claim) this.#claims.release(claim);
    this.#running--;
    this.#settle(slot);
    if (failed) this.#dropAll(this.#dependentsOf(node));
  }

  #next(): Slot | undefined {
    for (;;) {
      this.#claims.wake(this.#ready);
      const index = this.#ready.peek();
      if (index === undefined) return undefined;
      const slot = this.#slots[index]!;
      if (slot.state === 'ready' && this.#isWanted(slot) && !this.#passesBarrier(slot)) return undefined;
      this.#ready.pop();
      if (slot.state !== 'ready') continue;
      if (this.#isWanted(slot)) {
        const claim = this.#claimOf(slot.node);
        if (!claim || this.#claims.acquire(index, claim)) return slot;
      } else if (this.#dependentsOf(slot.node).length > 0) {
        slot.state = 'parked';
      }
      // All that it finalizes have settled and nothing depends on it, so nothing can call for it any more.
      else {
        this.#settle(slot);
      }
    }
  }

  #passesBarrier(slot: Slot): boolean {
    while (this.#barriers.at(-1)?.state === 'settled') this.#barriers.pop();
    const barrier = this.#barriers.at(-1);
    if (!barrier) return true;
    return barrier === slot ? this.#running === 0 : slot.node.index < barrier.node.index && barrier.state !== 'running';
  }

  /** After a failure, tasks can be left waiting for others that nothing calls for. This decides the fate of those. */
  #resolveStall(): void {
    const unsettled = this.#slots.filter((slot) => slot.state !== 'settled');
    const mayRun = new Set<PlanNode>();
    const wanted = unsettled.filter((slot) => this.#isWanted(slot)).map((slot) => slot.node);
    closeOver(
      wanted,
      (node) => this.#slot(node).state !== 'settled' && !mayRun.has(node) && Boolean(mayRun.add(node)),
      (node) => [...node.dependsOn, ...node.finalizedBy],
    );
    if (mayRun.size < unsettled.length) {
      this.#dropAll(unsettled.map((slot) => slot.node).filter((node) => !mayRun.has(node)));
    }
    // A finalizer that is about to be owed needs this one, and an ordering rule puts it first.
    else {
      this.#owe([unsettled[0]!.node]);
    }
  }

  #owe(nodes: readonly PlanNode[]): void {
    closeOver(nodes, (node) => {
      const slot = this.#slot(node);
      if (slot.owed || slot.state === 'running' || slot.state === 'settled') return false;
      if (slot.state === 'parked') this.#offer(slot);
      return (slot.owed = true);
    });
  }

  /** Takes tasks out of the run, with all that depend on them. */
  #dropAll(nodes: readonly PlanNode[]): void {
    const drop = (node: PlanNode): boolean => {
      if (this.#slot(node).state === 'settled') return false;
      this.#settle(this.#slot(node));
      return true;
    };
    closeOver(nodes, drop, (node) => this.#dependentsOf(node));
  }

  #dependentsOf(target: PlanNode): readonly PlanNode[] {
    if (!this.#dependents) {
      this.#dependents = new Map();
      for (const { node } of this.#slots) {
        for (const other of node.dependsOn) this.#dependents.set(other, appended(this.#dependents.get(other), node));
      }
    }
    return this.#dependents.get(target) ?? [];
  }

  #settle(slot: Slot): void {
    slot.state = 'settled';
    this.#unsettled--;
    slot.successors?.forEach(this.#unblock);
  }

  readonly #unblock = (slot: Slot): void => {
    if (--slot.blockers === 0 && slot.state === 'waiting') this.#offer(slot);
  };

  #offer(slot: Slot): void {
    slot.state = 'ready';
    this.#ready.push(slot.node.index);
  }

  #isWanted(slot: Slot): boolean {
    return slot.owed || (slot.node.required && !this.#stopped);
  }

  #slot(node: PlanNode): Slot {
    return this.#slots[node.index]!;
  }
}

// Tells when the inputs of a run have changed. An event of the file system is only a hint: the fingerprints decide.
import { dirname } from 'node:path';
import { onAbort } from '../adapters/abort.js';
import { sleep, type Clock } from '../adapters/clock.js';
import type { FileSystem } from '../adapters/file-system.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { InputFingerprint, LiveInputs } from '../incremental/fingerprints/input-fingerprint.js';
import type { Workspace } from '../incremental/fingerprints/workspace.js';
import { inputChangesSince } from '../incremental/history/changes.js';
import { KeptRecords } from '../incremental/history/kept-records.js';
import { findInputs } from '../incremental/input-step.js';
import type { InputObserver } from '../incremental/turn.js';
import type { PlanNode } from '../plan/plan-node.js';
import type { RunScope } from '../steps/run-scope.js';
import { TaskRun } from '../steps/task-run.js';
import { stateOf } from '../tasks/task-state.js';
import type { Task } from '../tasks/task.js';
import { GeneratedFiles } from './generated-files.js';
import { watchingReads } from './read-watcher.js';
import { WatchedTree } from './watched-tree.js';

/** Saving a file is several events, and a checkout is many. They are over after this long without one. */
const QUIET_MS = 40;
const MOST_QUIET_PERIODS = 25;
/** How often a setting that throws is asked again. */
const POLL_MS = 1000;

/** What a task's inputs held, or why they could not be read. */
type Sight = LiveInputs | string;

/** One serves all the runs of a watch. */
export class InputMonitor implements InputObserver {
  readonly workspaces: Workspace[] = [];
  readonly records = new KeptRecords();
  #seen = new Map<Task, Sight>();
  #seenBeforeRun = new Map<Task, Sight>();
  readonly #hints = new Set<string>();
  /** Paths at which hints have pointed since the inputs were last looked at. */
  readonly #suspects = new Set<string>();
  #onHint: (() => void) | undefined;
  readonly #tree: WatchedTree;

  constructor(projectDir: string) {
    this.#tree = new WatchedTree(projectDir, (path) => {
      this.#hints.add(path);
      this.#onHint?.();
    });
  }

  get isWatching(): boolean {
    return !this.#tree.isEmpty;
  }

  /** What happened so far will be seen by the run. */
  beginRun(): void {
    this.#seenBeforeRun = this.#seen;
    this.#seen = new Map();
    this.#hints.clear();
    this.#tree.beginRound();
    for (const workspace of this.workspaces) workspace.renew();
  }

  record(fs: FileSystem, dir: string, isRecording: () => boolean): FileSystem {
    return watchingReads(fs, this.#tree, { dir, isRecording });
  }

  sawInputs(task: Task, inputs: Sight): void {
    this.#seen.set(task, inputs);
  }

  lastInputsOf(task: Task): InputFingerprint | undefined {
    const seen = this.#seen.get(task) ?? this.#seenBeforeRun.get(task);
    return typeof seen === 'string' ? undefined : seen;
  }

  /** Watches just the inputs of the run, with those of the tasks that it skipped or did not reach. */
  async endRun(nodes: readonly PlanNode[], scope: RunScope, signal: AbortSignal): Promise<void> {
    if (scope.dryRun) return;
    const unread = nodes.filter(({ task }) => !this.#seen.has(task) && task.enabled && stateOf(task).inputs);
    for (const node of unread) await probe(node, scope, signal);
    this.#tree.dropUnneeded();
    this.#seenBeforeRun.clear();
  }

  /** Resolves once an input differs from what the run saw. It rejects with the signal's reason. */
  async changed(nodes: readonly PlanNode[], scope: RunScope, signal: AbortSignal): Promise<void> {
    // With no watch open, Node would end the process in the middle of the loop, without a word.
    if (!this.isWatching) {
      throw new SlipwayError(
        'WATCH_FAILED',
        'There is nothing to watch: no task of the run read an input file. Declare some with inputs.files.',
      );
    }
    do {
      await this.#waitForHint(scope, signal);
      await this.#waitForQuiet(scope, signal);
    } while (!(await this.#probeAll(nodes, scope, signal)));
  }

  /** Resolves after a change to any file that is watched, or after a while without one. */
  async pause(clock: Clock, signal: AbortSignal): Promise<void> {
    if (this.#hints.size === 0) await this.#nextHint(clock, POLL_MS, signal);
    await sleep(clock, QUIET_MS, signal);
    this.#hints.clear();
  }

  close(): void {
    this.#tree.close();
  }

  /** Whether an input differs. The tasks at which hints have pointed are looked at first. */
  async #probeAll(nodes: readonly PlanNode[], scope: RunScope, signal: AbortSignal): Promise<boolean> {
    const seen = nodes.filter(({ task }) => this.#seen.has(task));
    const suspects = seen.filter(({ task }) => holdsAnyOf(this.#seen.get(task)!, this.#suspects));
    this.#suspects.clear();

    for (const node of new Set([...suspects, ...seen])) {
      const before = this.#seen.get(node.task)!;
      await probe(node, scope, signal);
      if (differ(before, this.#seen.get(node.task)!)) return true;
    }
    return false;
  }

  async #waitForHint(scope: RunScope, signal: AbortSignal): Promise<void> {
    if (this.#tree.failure) throw this.#tree.failure;
    // What keeps an input from being read may be a file that nothing watches.
    const isPolling = [...this.#seen.values()].some((sight) => typeof sight === 'string');
    while (!(await this.#takeHints(scope))) {
      if (this.#hints.size > 0) continue;
      const isTimeUp = await this.#nextHint(scope.clock, isPolling ? POLL_MS : undefined, signal);
      if (isTimeUp) return;
    }
  }

  /** Tells whether `ms` passed without one. */
  async #nextHint(clock: Clock, ms: number | undefined, signal: AbortSignal): Promise<boolean> {
    signal.throwIfAborted();
    let cancelTimer: (() => void) | undefined;
    const stopListening = onAbort(signal, () => this.#onHint?.());
    const isTimeUp = await new Promise<boolean>((resolve) => {
      this.#onHint = () => resolve(false);
      if (ms !== undefined) cancelTimer = clock.setTimer(ms, () => resolve(true));
    });
    cancelTimer?.();
    stopListening();
    signal.throwIfAborted();
    return isTimeUp;
  }

  async #waitForQuiet(scope: RunScope, signal: AbortSignal): Promise<void> {
    for (let period = 0; period < MOST_QUIET_PERIODS; period++) {
      await sleep(scope.clock, QUIET_MS, signal);
      if (!(await this.#takeHints(scope))) return;
    }
  }

  /** Forgets the hints so far, and tells whether any of them matters. */
  async #takeHints(scope: RunScope): Promise<boolean> {
    const paths = [...this.#hints];
    this.#hints.clear();
    const generated = new GeneratedFiles(scope, this.#seen.values());
    for (const path of paths) {
      if (await generated.includes(path)) continue;
      this.#suspects.add(path).add(dirname(path));
      return true;
    }
    return false;
  }
}

/** Reads a task's inputs outside a run. */
async function probe(node: PlanNode, scope: RunScope, signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  const run = new TaskRun(node, scope);
  run.mute();
  const stopListening = onAbort(signal, () => run.abort(signal.reason));
  // The monitor is told of a failure as it is of a fingerprint.
  await findInputs(run).catch(() => undefined);
  stopListening();
  signal.throwIfAborted();
}

function holdsAnyOf(sight: Sight, paths: ReadonlySet<string>): boolean {
  return typeof sight === 'string' || sight.files.some((group) => group.some(({ file }) => paths.has(file)));
}

function differ(before: Sight, now: Sight): boolean {
  if (typeof before === 'string' || typeof now === 'string') return before !== now;
  return inputChangesSince(before, now).reasons.length > 0;
}

// Tells when the inputs of a run have changed. An event of the file system is only a hint: the fingerprints decide.
import { sleep, type Clock } from '../adapters/clock.js';
import type { FileSystem } from '../adapters/file-system.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { InputFingerprint } from '../incremental/fingerprints/input-fingerprint.js';
import { inputChangesSince } from '../incremental/history/changes.js';
import { findInputs } from '../incremental/input-step.js';
import type { InputObserver } from '../incremental/turn.js';
import type { PlanNode } from '../plan/plan-node.js';
import type { RunScope } from '../steps/run-scope.js';
import { TaskRun } from '../steps/task-run.js';
import { stateOf } from '../tasks/task-state.js';
import type { Task } from '../tasks/task.js';
import { GeneratedFiles } from './generated-files.js';
import { ReadWatcher } from './read-watcher.js';

/** Saving a file is several events, and a checkout is many. They are over after this long without one. */
const QUIET_MS = 40;
const MOST_QUIET_PERIODS = 25;
/** How often a setting that throws is asked again. */
const POLL_MS = 1000;

/** What a task's inputs held, or why they could not be read. */
type Sight = InputFingerprint | string;

export class InputMonitor implements InputObserver {
  readonly #seen = new Map<Task, Sight>();
  readonly #hints = new Set<string>();
  #watcher = this.#createWatcher();
  #onHint: (() => void) | undefined;

  record(fs: FileSystem, dir: string, isRecording: () => boolean): FileSystem {
    return this.#watcher.record(fs, dir, isRecording);
  }

  sawInputs(task: Task, inputs: Sight): void {
    this.#seen.set(task, inputs);
  }

  lastInputsOf(task: Task): InputFingerprint | undefined {
    const seen = this.#seen.get(task);
    return typeof seen === 'string' ? undefined : seen;
  }

  /** Watches the inputs that the run did not read, too: those of tasks that it skipped or did not reach. */
  async watchUnread(nodes: readonly PlanNode[], scope: RunScope, signal: AbortSignal): Promise<void> {
    if (scope.dryRun) return;
    const unread = nodes.filter(({ task }) => !this.#seen.has(task) && task.enabled && stateOf(task).inputs);
    for (const node of unread) await probe(node, scope, signal);
  }

  /** Resolves once an input differs from what the run saw. It rejects with the signal's reason. */
  async changed(nodes: readonly PlanNode[], scope: RunScope, signal: AbortSignal): Promise<void> {
    // With no watch open, Node would end the process in the middle of the loop, without a word.
    if (this.#watcher.isEmpty) {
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
    this.#watcher.close();
  }

  #createWatcher(): ReadWatcher {
    return new ReadWatcher((path) => {
      this.#hints.add(path);
      this.#onHint?.();
    });
  }

  /** Whether an input differs. A folder that was replaced needs a new watch, so all of them are set up afresh. */
  async #probeAll(nodes: readonly PlanNode[], scope: RunScope, signal: AbortSignal): Promise<boolean> {
    const old = this.#watcher;
    this.#watcher = this.#createWatcher();
    try {
      for (const node of nodes) {
        const before = this.#seen.get(node.task);
        if (before === undefined) continue;
        await probe(node, scope, signal);
        if (differ(before, this.#seen.get(node.task)!)) return true;
      }
      return false;
    } finally {
      old.close();
    }
  }

  async #waitForHint(scope: RunScope, signal: AbortSignal): Promise<void> {
    if (this.#watcher.failure) throw this.#watcher.failure;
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
    const isTimeUp = await new Promise<boolean>((resolve) => {
      this.#onHint = () => resolve(false);
      signal.addEventListener('abort', this.#onHint);
      if (ms !== undefined) cancelTimer = clock.setTimer(ms, () => resolve(true));
    });
    cancelTimer?.();
    signal.removeEventListener('abort', this.#onHint!);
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
      if (!(await generated.includes(path))) return true;
    }
    return false;
  }
}

/** Reads a task's inputs outside a run. */
async function probe(node: PlanNode, scope: RunScope, signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  const run = new TaskRun(node, scope);
  const abort = (): void => run.abort(signal.reason);
  run.mute();
  signal.addEventListener('abort', abort);
  // The monitor is told of a failure as it is of a fingerprint.
  await findInputs(run).catch(() => undefined);
  signal.removeEventListener('abort', abort);
  signal.throwIfAborted();
}

function differ(before: Sight, now: Sight): boolean {
  if (typeof before === 'string' || typeof now === 'string') return before !== now;
  return inputChangesSince(before, now).reasons.length > 0;
}

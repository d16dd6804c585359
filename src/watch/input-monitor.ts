// Tells when the inputs of a run have changed. An event of the file system is only a hint: the fingerprints decide.
import { sleep } from '../adapters/clock.js';
import type { FileSystem } from '../adapters/file-system.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { isWithin } from '../files/paths.js';
import { inputChangesSince } from '../incremental/history/changes.js';
import type { InputFingerprint } from '../incremental/fingerprints/input-fingerprint.js';
import { ReadWatcher } from './read-watcher.js';
import { stateOf } from '../tasks/task-state.js';
import type { Task } from '../tasks/task.js';
import { findInputs } from '../incremental/input-step.js';
import type { PlanNode } from '../plan/plan-node.js';
import type { InputObserver, RunScope } from '../steps/run-scope.js';
import { TaskRun } from '../steps/task-run.js';

/** Saving a file is several events, and a checkout is many. They are over after this long without one. */
const QUIET_MS = 40;
const MOST_QUIET_PERIODS = 25;

export class InputMonitor implements InputObserver {
  readonly #seen = new Map<Task, InputFingerprint | string>();
  readonly #hints = new Set<string>();
  #watcher = this.#createWatcher();
  #onHint: (() => void) | undefined;

  record(fs: FileSystem, dir: string, isRecording: () => boolean): FileSystem {
    return this.#watcher.record(fs, dir, isRecording);
  }

  sawInputs(task: Task, inputs: InputFingerprint | string): void {
    this.#seen.set(task, inputs);
  }

  lastInputsOf(task: Task): InputFingerprint | undefined {
    const seen = this.#seen.get(task);
    return typeof seen === 'string' ? undefined : seen;
  }

  /** Watches the inputs that the run did not read, too: those of tasks that it skipped or did not reach. */
  async watchUnread(nodes: readonly PlanNode[], scope: RunScope, signal: AbortSignal): Promise<void> {
    if (scope.options.dryRun) return;
    for (const node of nodes) {
      if (!this.#seen.has(node.task) && node.task.enabled && stateOf(node.task).inputs) {
        await probe(node, scope, signal);
      }
    }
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
    for (;;) {
      await this.#hint(scope, signal);
      // A folder that was replaced needs a new watch, so the probes set up all of them afresh.
      const old = this.#watcher;
      this.#watcher = this.#createWatcher();
      try {
        for (const node of nodes) {
          const before = this.#seen.get(node.task);
          if (before === undefined) continue;
          await probe(node, scope, signal);
          if (differ(before, this.#seen.get(node.task)!)) return;
        }
      } finally {
        old.close();
      }
    }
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

  async #hint(scope: RunScope, signal: AbortSignal): Promise<void> {
    if (this.#watcher.failure) throw this.#watcher.failure;
    const takeHints = (): boolean => {
      const isRelevant = [...this.#hints].some((path) => !isGenerated(path, scope));
      this.#hints.clear();
      return isRelevant;
    };
    while (!takeHints()) {
      signal.throwIfAborted();
      await new Promise<void>((resolve) => {
        this.#onHint = resolve;
        signal.addEventListener('abort', this.#onHint);
      });
      signal.removeEventListener('abort', this.#onHint!);
    }
    let periods = 0;
    do await sleep(scope.clock, QUIET_MS, signal);
    while (takeHints() && ++periods < MOST_QUIET_PERIODS);
  }
}

/** What the build writes must not start it again, unless a task rewrites its own inputs. */
function isGenerated(path: string, scope: RunScope): boolean {
  return scope.outputs.holding(path).some(({ node: { task }, output }) => {
    const inputs = stateOf(task).inputs?.files.flatMap(({ files }) => files.plannedPaths(scope.siteOf(task).dir)) ?? [];
    return !output.members && !inputs.some((input) => isWithin(output.path, input));
  });
}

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

function differ(before: InputFingerprint | string, now: InputFingerprint | string): boolean {
  return typeof before === 'string' || typeof now === 'string'
    ? before !== now
    : inputChangesSince(before, now).reasons.length > 0;
}

// One task's turn in one run: its context, and what is noted on the way to its result.
import { join } from 'node:path';
import { cleanupAfter } from '../adapters/abort.js';
import { messageOf } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { Logger, LogLevel } from '../files/file-context.js';
import type { Workspace } from '../incremental/fingerprints/workspace.js';
import type { Output } from '../incremental/outputs/outputs.js';
import { turnOf, type Turn } from '../incremental/turn.js';
import type { PlanNode } from '../plan/plan-node.js';
import { withJson } from '../results/json.js';
import type { TaskOutcome, TaskResult } from '../results/result.js';
import type { InputChanges, TaskContext } from '../tasks/task-context.js';
import { stateOf } from '../tasks/task-state.js';
import type { Task } from '../tasks/task.js';
import { runActions, type ActionRunner } from './actions.js';
import { Context, type ContextOwner } from './context.js';
import type { Eventually } from './eventually.js';
import type { RunScope, Site } from './run-scope.js';
import { RunningPrograms } from './running-programs.js';

/** Gives nothing for a context that no run made. */
export function taskRunOf(context: object): TaskRun | undefined {
  return turnOf(context as TaskContext) as TaskRun | undefined;
}

export class TaskRun implements Turn, ActionRunner, ContextOwner {
  readonly task: Task;
  readonly context: TaskContext;
  actionName: string | undefined;
  didWork = false;
  hasUnfinishedWork = false;
  release: (() => Promise<void>) | undefined;
  timeoutDetail: (() => string) | undefined;
  throwIfOverdue: (() => void) | undefined;
  /** Why the run has aborted the task, if it has. */
  interruption: 'cancellation' | 'failure' | undefined;

  readonly #site: Site;
  readonly #startedAt: number;
  #reasons: readonly string[] = [];
  readonly #warnings: string[] = [];
  /** Set once the actions have started. */
  #findInputChanges: (() => InputChanges) | undefined;
  // Made on first use: most tasks of a large graph never ask, and a signal is costly to create.
  #controller: AbortController | undefined;
  #logger: Logger | undefined;
  #temporaryDir: Promise<string> | undefined;
  #programs: RunningPrograms | undefined;
  #isMuted = false;
  #isGuarding = false;

  constructor(
    readonly node: PlanNode,
    readonly scope: RunScope,
  ) {
    this.task = node.task;
    this.#site = scope.siteOf(node.task);
    this.#startedAt = scope.clock.now();

    const { dir, adapters } = this.#site;
    const fs = scope.observer?.record(adapters.fs, dir, () => this.#findInputChanges === undefined) ?? adapters.fs;
    this.context = new Context(this, dir, adapters, fs);
  }

  get workspace(): Workspace {
    return this.#site.workspace;
  }

  get outputs(): readonly Output[] {
    return this.scope.outputs.of(this.node);
  }

  get temporaryRoot(): string {
    return this.#site.temporaryRoot;
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    return this.#controller.signal;
  }

  get logger(): Logger {
    this.#logger ??= this.#createLogger();
    return this.#logger;
  }

  get programs(): RunningPrograms {
    this.#programs ??= new RunningPrograms();
    return this.#programs;
  }

  progress(message: string, amount?: { done: number; total?: number }): void {
    if (!this.#isMuted) this.scope.emit?.({ type: 'progress', task: this.task, message, ...amount });
  }

  temporaryDir(): Promise<string> {
    this.#temporaryDir ??= this.#emptyTemporaryDir();
    return this.#temporaryDir;
  }

  async inputChanges(): Promise<InputChanges> {
    if (this.#findInputChanges) return this.#findInputChanges();
    throw new SlipwayError(
      'INVALID_CALL',
      `Only an action of task '${this.task.path}' may call inputChanges(): they are not known before.`,
    );
  }

  explain(reasons: readonly string[]): void {
    this.#reasons = this.#reasons.length === 0 ? reasons : [...this.#reasons, ...reasons];
  }

  runActions(findInputChanges: () => InputChanges): Eventually<TaskOutcome> {
    this.throwIfAborted();
    this.#findInputChanges = findInputChanges;
    this.didWork = true;
    let outcome: Eventually<TaskOutcome>;
    try {
      outcome = runActions(this);
    } catch (thrown) {
      return this.#afterFailedActions(thrown);
    }
    if (typeof outcome === 'string') return this.#afterActions(outcome);
    return outcome.then(
      (awaited) => this.#afterActions(awaited),
      (thrown) => this.#afterFailedActions(thrown),
    );
  }

  leaveUnfinished(warning: string): void {
    this.hasUnfinishedWork = true;
    this.logger.warn(warning);
  }

  abort(reason: unknown): void {
    this.#controller ??= new AbortController();
    this.#controller.abort(reason);
  }

  /** Aborts the task for the run's sake, unless it has timed out already. */
  interrupt(interruption: NonNullable<TaskRun['interruption']>, reason: unknown): void {
    if (this.signal.aborted) return;
    this.interruption = interruption;
    this.abort(reason);
  }

  throwIfAborted(): void {
    this.#controller?.signal.throwIfAborted();
  }

  /** Refuses changes to the task until its turn ends. */
  guardTask(): void {
    this.#isGuarding = true;
    stateOf(this.task).running++;
  }

  mute(): void {
    this.#isMuted = true;
  }

  /** Makes the result. An action that outlives it is heard no more. */
  end(outcome: TaskOutcome, error?: Error): TaskResult {
    this.mute();
    if (this.#isGuarding) stateOf(this.task).running--;

    const result = {
      task: this.task,
      outcome,
      didWork: this.didWork,
      reasons: this.#reasons,
      warnings: this.#warnings,
      durationMs: this.scope.clock.now() - this.#startedAt,
    };
    if (!error) return withJson(result);
    return withJson(this.interruption ? { ...result, error, wasAborted: true } : { ...result, error });
  }

  #afterActions(outcome: TaskOutcome): Eventually<TaskOutcome> {
    const left = this.#programs?.abandon() ?? [];
    if (left.length > 0 && !this.signal.aborted) {
      this.leaveUnfinished(
        `The actions of task '${this.task.path}' ended before ${left.join(' and ')}, which is therefore stopped. ` +
          'Await runProgram, or use a Service.',
      );
    }
    return this.#endPrograms(left)?.then(() => outcome) ?? outcome;
  }

  #afterFailedActions(thrown: unknown): Promise<never> {
    const ending = this.#endPrograms(this.#programs?.abandon() ?? []);
    if (!ending) throw thrown;
    return ending.then(() => {
      throw thrown;
    });
  }

  /** The task keeps its lock and its resources until its programs have gone. */
  #endPrograms(left: readonly string[]): Promise<void> | undefined {
    if (left.length > 0) this.abort(new SlipwayError('TASK_ABORTED', `Task '${this.task.path}' has ended.`));
    return this.#controller?.signal.aborted ? cleanupAfter(this.signal) : undefined;
  }

  #createLogger(): Logger {
    return {
      debug: (text) => this.#log('debug', text),
      info: (text) => this.#log('info', text),
      lifecycle: (text) => this.#log('lifecycle', text),
      warn: (text) => this.#log('warn', text),
      quiet: (text) => this.#log('quiet', text),
      error: (text) => this.#log('error', text),
    };
  }

  #log(level: LogLevel, text: string): void {
    if (this.#isMuted) return;
    const message = messageOf(text);
    if (level === 'warn') this.#warnings.push(message);
    this.scope.emit?.({ type: 'log', task: this.task, level, message });
  }

  async #emptyTemporaryDir(): Promise<string> {
    const { fs } = this.#site.adapters;
    const path = join(this.temporaryRoot, this.task.name);
    await fs.remove(path);
    await fs.mkdir(path);
    return path;
  }
}

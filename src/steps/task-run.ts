// One task's turn in one run: its context, and what is noted on the way to its result.
import { join } from 'node:path';
import { messageOf } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { Logger, LogLevel } from '../files/file-context.js';
import type { Output } from '../incremental/outputs/outputs.js';
import type { InputChanges, TaskContext } from '../tasks/task-context.js';
import { stateOf } from '../tasks/task-state.js';
import type { Task } from '../tasks/task.js';
import { Context, type ContextOwner } from './context.js';
import type { PlanNode } from '../plan/plan-node.js';
import type { TaskOutcome, TaskResult } from '../results/result.js';
import type { RunScope, Site } from './run-scope.js';

const NONE: readonly string[] = Object.freeze([]);

export class TaskRun implements ContextOwner {
  readonly task: Task;
  readonly site: Site;
  readonly context: TaskContext;
  /** The name of the action that runs or that threw, if it has one. */
  actionName: string | undefined;
  actionsStarted = false;
  didWork = false;
  findInputChanges: (() => InputChanges) | undefined;
  /** Frees what the task holds. Called early if its action outlives a time-out. */
  release: (() => Promise<void>) | undefined;
  throwIfOverdue: (() => void) | undefined;

  readonly #startedAt: number;
  #warnings: string[] | undefined;
  #reasons = NONE;
  // Made on first use: most tasks of a large graph never ask, and a signal is costly to create.
  #controller: AbortController | undefined;
  #logger: Logger | undefined;
  #temporaryDir: Promise<string> | undefined;
  #isMuted = false;
  #isGuarding = false;

  constructor(
    readonly node: PlanNode,
    readonly scope: RunScope,
  ) {
    this.task = node.task;
    this.site = scope.siteOf(node.task);
    this.#startedAt = scope.clock.now();
    const { dir, adapters } = this.site;
    this.context = new Context(
      this,
      dir,
      adapters,
      scope.observer?.record(adapters.fs, dir, () => !this.actionsStarted) ?? adapters.fs,
    );
  }

  get outputs(): readonly Output[] {
    return this.scope.outputs.of(this.node);
  }

  get temporaryPath(): string {
    return join(this.site.temporaryRoot, this.task.name);
  }

  get signal(): AbortSignal {
    return (this.#controller ??= new AbortController()).signal;
  }

  get logger(): Logger {
    return (this.#logger ??= this.#createLogger());
  }

  progress(message: string, amount?: { done: number; total?: number }): void {
    if (!this.#isMuted) this.scope.emit?.({ type: 'progress', task: this.task, message, ...amount });
  }

  temporaryDir(): Promise<string> {
    return (this.#temporaryDir ??= this.#emptyTemporaryDir());
  }

  async inputChanges(): Promise<InputChanges> {
    if (!this.actionsStarted) {
      throw new SlipwayError(
        'INVALID_CALL',
        `Only an action of task '${this.task.path}' may call inputChanges(): they are not known before.`,
      );
    }
    return this.findInputChanges?.() ?? { incremental: false, added: [], changed: [], removed: [] };
  }

  /** Notes why the task runs, or why it need not. */
  explain(reasons: readonly string[]): void {
    this.#reasons = this.#reasons === NONE ? reasons : [...this.#reasons, ...reasons];
  }

  abort(reason: unknown): void {
    (this.#controller ??= new AbortController()).abort(reason);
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
      warnings: this.#warnings ?? NONE,
      durationMs: this.scope.clock.now() - this.#startedAt,
    };
    return error ? { ...result, error } : result;
  }

  #createLogger(): Logger {
    const at =
      (level: LogLevel) =>
      (text: string): void => {
        if (this.#isMuted) return;
        const message = messageOf(text);
        if (level === 'warn') (this.#warnings ??= []).push(message);
        this.scope.emit?.({ type: 'log', task: this.task, level, message });
      };
    return {
      debug: at('debug'),
      info: at('info'),
      lifecycle: at('lifecycle'),
      warn: at('warn'),
      quiet: at('quiet'),
      error: at('error'),
    };
  }

  async #emptyTemporaryDir(): Promise<string> {
    await this.site.adapters.fs.remove(this.temporaryPath);
    await this.site.adapters.fs.mkdir(this.temporaryPath);
    return this.temporaryPath;
  }
}

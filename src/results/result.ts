import { messageOf } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { TaskProvider } from '../tasks/task-provider.js';
import type { Task } from '../tasks/task.js';
import { errorAsJson, withJson } from './json.js';

/** How a task ended. A task with no actions is `'EXECUTED'` if one of its dependencies was, and else `'UP-TO-DATE'`. */
export type TaskOutcome = 'EXECUTED' | 'UP-TO-DATE' | 'FROM-CACHE' | 'SKIPPED' | 'NO-SOURCE' | 'FAILED';

/** What happened to one task in one run. */
export interface TaskResult {
  /** The task. */
  readonly task: Task;
  /** How it ended. */
  readonly outcome: TaskOutcome;
  /** Whether its actions ran, to their end or not, and did not call `setDidWork(false)`. */
  readonly didWork: boolean;
  /** Why it ran, or why it was skipped, as sentences. */
  readonly reasons: readonly string[];
  /** What was logged at `warn`. */
  readonly warnings: readonly string[];
  /** How long it took. */
  readonly durationMs: number;
  /** What made it fail. A thrown value that is no `Error` is the `cause` of one. */
  readonly error?: Error;
  /** Whether it failed after the run had aborted it. @internal */
  readonly wasAborted?: boolean;
}

/** One thing that went wrong in a run. */
export interface BuildFailure {
  /** The task that failed; missing if a listener or a hook threw. */
  readonly task?: Task;
  /** What went wrong and where, in a sentence. */
  readonly message: string;
  /** What was thrown. */
  readonly error: Error;
}

/** What happened in one run. */
export interface BuildResult {
  /** Whether nothing failed and the run was not cancelled. */
  readonly success: boolean;
  /** Whether the run's signal was aborted. */
  readonly cancelled: boolean;
  /** The tasks that the run reached, in the order in which they ended. */
  readonly tasks: readonly TaskResult[];
  /** The planned tasks that the run never reached. */
  readonly notReached: readonly Task[];
  /** Every failure, in the order in which they happened. */
  readonly failures: readonly BuildFailure[];
  /** How long the run took. */
  readonly durationMs: number;
  /** The outcome of a task, given by itself or by path; `undefined` if the run never reached it. */
  outcomeOf(task: Task | TaskProvider | string): TaskOutcome | undefined;
  /** All that is known of a task, given by itself or by path; `undefined` if the run never reached it. */
  resultOf(task: Task | TaskProvider | string): TaskResult | undefined;
}

/**
 * A run failed (`BUILD_FAILED`) or was cancelled (`BUILD_CANCELLED`).
 * Its `cause` is the first error, or the signal's reason.
 */
export class BuildError extends SlipwayError {
  /** The name of the class. */
  override name = 'BuildError';

  /** All that happened in the run. */
  declare readonly result: BuildResult;

  /** @internal */
  constructor(result: BuildResult, cancelReason: unknown) {
    const lines = failuresBesideCancellation(result).map((failure) => failure.message);
    if (result.cancelled) lines.unshift('The run was cancelled.');
    else if (lines.length > 1) lines.unshift(`The run had ${lines.length} failures.`);

    const code = result.cancelled ? 'BUILD_CANCELLED' : 'BUILD_FAILED';
    const cause = result.cancelled ? cancelReason : result.failures[0]?.error;
    super(code, lines.join('\n'), { cause });
    // Not enumerable, or an uncaught error would print every task of the run below its message.
    Object.defineProperty(this, 'result', { value: result });
  }

  /** @internal */
  toJSON(): object {
    return { ...errorAsJson(this), result: this.result };
  }
}

/** A task that throws because it was cancelled has done what it should. */
export function failuresBesideCancellation({ failures, tasks }: BuildResult): BuildFailure[] {
  const aborted = new Set<Task | undefined>(tasks.filter((result) => result.wasAborted).map(({ task }) => task));
  return failures.filter(({ task }) => !aborted.has(task));
}

/** Records what was thrown, after a phrase that says where. */
export function failureOf(where: string, thrown: unknown, task?: Task): BuildFailure {
  const error = isError(thrown) ? thrown : new SlipwayError('NON_ERROR_THROWN', messageOf(thrown), { cause: thrown });
  const message = `${where}: ${error.message || messagesWithin(error) || error.name}`;
  return withJson(task ? { task, message, error } : { message, error });
}

/** An error from outside a test runner's sandbox is no instance of the `Error` within it. */
function isError(thrown: unknown): thrown is Error {
  return thrown instanceof Error || Object.prototype.toString.call(thrown) === '[object Error]';
}

/** An `AggregateError` often has no message but those of its parts. */
function messagesWithin(error: Error): string {
  const { errors } = error as Partial<AggregateError>;
  return Array.isArray(errors) ? errors.map(messageOf).join('; ') : '';
}

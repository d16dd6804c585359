// Gathers the results of a run's tasks into that of the run.
import type { PlanNode } from '../plan/plan-node.js';
import { findNode, type Plan } from '../plan/plan.js';
import { withJson } from '../results/json.js';
import type { BuildFailure, BuildResult, TaskResult } from '../results/result.js';
import type { RunScope } from '../steps/run-scope.js';
import { unrunFinalizers } from './unrun-finalizers.js';

export class Tally {
  readonly failures: BuildFailure[] = [];
  readonly #plan: Plan;
  readonly #scope: RunScope;
  readonly #startedAt: number;
  readonly #ended: TaskResult[] = [];

  constructor(plan: Plan, scope: RunScope) {
    this.#plan = plan;
    this.#scope = scope;
    this.#startedAt = scope.clock.now();
  }

  add(node: PlanNode, result: TaskResult): void {
    this.#scope.results[node.index] = result;
    this.#ended.push(result);
  }

  /** For a service, which can fail after its task has ended. */
  turnIntoFailure(node: PlanNode, error: Error): void {
    const { results } = this.#scope;
    const succeeded = results[node.index]!;
    const failed = withJson({ ...succeeded, outcome: 'FAILED' as const, error });
    results[node.index] = failed;
    this.#ended[this.#ended.indexOf(succeeded)] = failed;
  }

  /** Such a finalizer has no result, so the task that it finalizes keeps the warning. */
  warnOfUnrunFinalizers(): void {
    const { results, emit } = this.#scope;
    for (const { node, finalized, message } of unrunFinalizers(this.#plan.nodes, results)) {
      (results[finalized.index]!.warnings as string[]).push(message);
      emit?.({ type: 'log', task: node.task, level: 'warn', message });
    }
  }

  /** Relative paths of tasks start at the project whose path is `from`. */
  result({ from, cancelled }: { from: string; cancelled: boolean }): BuildResult {
    const { results, clock } = this.#scope;
    const { failures } = this;
    const plan = this.#plan;
    const resultOf: BuildResult['resultOf'] = (task) => {
      const node = findNode(plan, task, from);
      return node && results[node.index];
    };

    return withJson<BuildResult>({
      // A getter, because the listener may yet fail on the last event.
      get success() {
        return !cancelled && failures.length === 0;
      },
      cancelled,
      tasks: this.#ended,
      notReached: plan.nodes.filter((node) => !results[node.index]).map((node) => node.task),
      failures,
      durationMs: clock.now() - this.#startedAt,
      outcomeOf: (task) => resultOf(task)?.outcome,
      resultOf,
    });
  }
}

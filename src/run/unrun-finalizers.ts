// Says why a finalizer did not run, although a task that it finalizes was reached.
import { allDependenciesOf, type PlanNode } from '../plan/plan-node.js';
import type { TaskResult } from '../results/result.js';
import { isService } from './service-needs.js';

/** By plan index. */
type Results = readonly (TaskResult | undefined)[];

interface UnrunFinalizer {
  readonly node: PlanNode;
  /** A task that was reached, and is left without it. */
  readonly finalized: PlanNode;
  readonly message: string;
}

export function unrunFinalizers(nodes: readonly PlanNode[], results: Results): UnrunFinalizer[] {
  const unrun: UnrunFinalizer[] = [];
  for (const node of nodes) {
    const finalized = results[node.index] ? undefined : node.finalizes.find(({ index }) => results[index]);
    if (!finalized) continue;
    const subject = `The finalizer '${node.task.path}' of task '${finalized.task.path}'`;
    unrun.push({ node, finalized, message: `${subject} did not run, because ${reasonOf(node, results)}.` });
  }
  return unrun;
}

function reasonOf(finalizer: PlanNode, results: Results): string {
  const dependencies = allDependenciesOf(finalizer);
  const failed = dependencies.map(({ index }) => results[index]).find((result) => result?.outcome === 'FAILED');
  if (failed) return `its dependency '${failed.task.path}' ${failed.wasAborted ? 'was cancelled' : 'failed'}`;
  const unreached = dependencies.find(({ index }) => !results[index]);
  if (unreached) return `its dependency '${unreached.task.path}' did not`;
  return finalizer.finalizes.some(isService) ? 'the service is still up' : 'a service holds a resource that it needs';
}

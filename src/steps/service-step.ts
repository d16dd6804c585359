// The steps of a service: leave it alone while it is up and nothing has changed, or else start it anew.
import { digestOf } from '../bytes/digest.js';
import { inputChangesSince } from '../incremental/history/changes.js';
import { findInputs, fingerprintInputs } from '../incremental/input-step.js';
import { allDependenciesOf } from '../plan/plan-node.js';
import type { TaskOutcome } from '../results/result.js';
import type { Task } from '../tasks/task.js';
import type { Eventually } from './eventually.js';
import type { Basis } from './services.js';
import type { TaskRun } from './task-run.js';

type Steps = (run: TaskRun) => Eventually<TaskOutcome>;

const UNWATCHED: Basis = { inputs: { values: [], files: [] }, dependencies: new Map() };

/** A service whose task fails or is skipped does not stay up. */
export async function stoppingUnlessKept(run: TaskRun, steps: Steps): Promise<TaskOutcome> {
  let outcome: TaskOutcome | undefined;
  try {
    outcome = await steps(run);
    return outcome;
  } finally {
    if (outcome !== 'EXECUTED' && outcome !== 'UP-TO-DATE') await stopWithDependents(run);
  }
}

export async function startUnlessUp(run: TaskRun, start: Steps): Promise<TaskOutcome> {
  const { services } = run.scope;
  const before = services.basisOf(run.task);
  // Only a watch asks again.
  const basis = services.outlastRuns ? await basisOf(run, before) : UNWATCHED;
  if (before && !run.scope.rerun) {
    const reasons = changesBetween(before, basis);
    run.explain(reasons.length > 0 ? reasons : ['The service is up, and no input or dependency has changed.']);
    if (reasons.length === 0) return 'UP-TO-DATE';
  }

  await stopWithDependents(run);
  const outcome = await start(run);
  run.throwIfAborted();
  services.keep(run.task, basis);
  return outcome;
}

async function stopWithDependents({ scope, task }: TaskRun): Promise<void> {
  if (!scope.services.has(task)) return;
  await scope.services.stop((other, basis) => other === task || basis?.dependencies.has(task) === true);
}

async function basisOf(run: TaskRun, before: Basis | undefined): Promise<Basis> {
  const { groups, fingerprint } = await findInputs(run);
  const inputs = fingerprint ?? (await fingerprintInputs(run, groups, before?.inputs));
  const dependencies = new Map(allDependenciesOf(run.node).map(({ task }) => [task, editionOf(task, run)]));
  return { inputs, dependencies };
}

/** Another process may have done the task's work, so its outputs count too. */
function editionOf(task: Task, { scope }: TaskRun): string {
  const outputs = scope.records.get(task)?.success?.outputs ?? [];
  const digest = digestOf(outputs.map(({ path, content }) => `${path}\0${content}\0`).join(''));
  return `${scope.services.timesWorked(task)} ${digest}`;
}

function changesBetween(before: Basis, now: Basis): string[] {
  const changed = [...now.dependencies].filter(([task, edition]) => before.dependencies.get(task) !== edition);
  return [
    ...inputChangesSince(before.inputs, now.inputs).reasons,
    ...changed.map(([task]) => `Its dependency '${task.path}' has run again.`),
  ];
}

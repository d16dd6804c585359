// Runs tasks again and again, whenever their inputs change.
import { onAbort, unlessAborted } from '../adapters/abort.js';
import { messageOf } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { PlanNode } from '../plan/plan-node.js';
import { failureOf, type BuildFailure, type BuildResult } from '../results/result.js';
import type { Run, RunSetup } from '../run/run.js';
import { TaskGraph } from '../run/task-graph.js';
import { Services } from '../steps/services.js';
import { InputMonitor } from '../watch/input-monitor.js';
import { announce, checkRunOptions, planRequest, type RunOptions } from './lifecycle.js';
import type { Project } from './project.js';
import type { TaskSelector } from './selection.js';

interface Request {
  readonly project: Project;
  readonly tasks: readonly TaskSelector[];
  readonly options: RunOptions;
}

/** What the runs of a watch share. */
interface Watch {
  readonly monitor: InputMonitor;
  readonly services: Services;
  /** Aborted however the watch ends. */
  readonly signal: AbortSignal;
}

/** A run that is ready to start, unless a `whenReady` hook has refused it. */
interface Prepared {
  readonly run: Run;
  readonly nodes: readonly PlanNode[];
  readonly refusal: Thrown | undefined;
}

interface Thrown {
  readonly error: unknown;
}

export async function* watchRequest(
  project: Project,
  tasks: readonly TaskSelector[],
  options: RunOptions,
): AsyncGenerator<BuildResult, void, undefined> {
  checkRunOptions('watch', options);
  const request = { project, tasks, options };
  const monitor = new InputMonitor(project.root.dir);
  const services = new Services(true);
  const ending = new AbortController();

  // The loop may be left suspended at its yield, and watches and services would then keep the process alive.
  let isSuspended = false;
  const stopListening = onAbort(options.signal, () => {
    ending.abort(options.signal?.reason);
    monitor.close();
    if (isSuspended) void services.stop();
  });
  try {
    if (options.signal?.aborted) return;
    for await (const result of runAgainAndAgain(request, { monitor, services, signal: ending.signal })) {
      isSuspended = true;
      yield result;
      isSuspended = false;
    }
  } catch (error) {
    if (!ending.signal.aborted) throw error;
  } finally {
    stopListening();
    ending.abort();
    monitor.close();
    await services.stop();
  }
}

async function* runAgainAndAgain(request: Request, watch: Watch): AsyncGenerator<BuildResult, void, undefined> {
  const { monitor, services, signal } = watch;
  let isFirstTry = true;
  let reported: string | undefined;

  while (!signal.aborted) {
    const prepared = await prepare(request, { observer: monitor, services });
    // No edit of a file mends a request that was wrong from the start.
    if (isFirstTry && 'error' in prepared && prepared.error instanceof SlipwayError) throw prepared.error;
    isFirstTry = false;

    if ('error' in prepared) {
      const run = emptyRun(request);
      if (reported !== messageOf(prepared.error)) yield await run.refuse(refusalOf(prepared));
      reported = messageOf(prepared.error);
      await monitor.pause(run.scope.clock, signal);
      continue;
    }

    monitor.beginRun();
    reported = undefined;
    const { run, nodes, refusal } = prepared;
    const result = await (refusal ? run.refuse(refusalOf(refusal)) : run.execute());
    if (result.cancelled) return;
    await monitor.endRun(nodes, run.scope, signal);
    yield result;

    for await (const failure of failuresUntilChange(prepared, watch)) yield await emptyRun(request).refuse(failure);
  }
}

/** Waits until an input has changed, and meanwhile gives the failures of services. */
async function* failuresUntilChange(
  { run, nodes }: Prepared,
  { monitor, services, signal }: Watch,
): AsyncGenerator<BuildFailure> {
  let changed: Promise<'changed'> | undefined;
  for (;;) {
    const exited = new Promise<void>((resolve) => {
      services.onExit = resolve;
    });
    for (const { failure } of services.takeExits()) {
      if (failure && !signal.aborted) yield failure;
    }
    // A service is reason enough to go on, even with no file to watch.
    if (monitor.isWatching || services.running.length === 0) {
      changed ??= monitor.changed(nodes, run.scope, signal).then(() => 'changed');
    }
    const next = Promise.race([changed ?? exited, exited]);
    // The abort may come first.
    next.catch(() => undefined);
    if ((await unlessAborted(() => next, signal)) === 'changed') return;
  }
}

/** Planning calls settings of the user's, which may throw while a file that they read is half edited. */
async function prepare({ project, tasks, options }: Request, setup: RunSetup): Promise<Prepared | Thrown> {
  try {
    const graph = planRequest(project, tasks, options);
    const refusal = await announce(project, graph).then(
      () => undefined,
      (error: unknown) => ({ error }),
    );
    return { run: graph.createRun(options, { project, ...setup }), nodes: graph.plan.nodes, refusal };
  } catch (error) {
    return { error };
  }
}

/** Reports a failure that belongs to no task's turn. */
function emptyRun({ project, options }: Request): Run {
  return new TaskGraph([]).createRun(options, { project });
}

function refusalOf({ error }: Thrown): BuildFailure {
  return failureOf('The run could not start', error);
}

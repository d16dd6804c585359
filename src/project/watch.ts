// Runs tasks again and again, whenever their inputs change.
import { messageOf } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { PlanNode } from '../plan/plan-node.js';
import type { BuildResult } from '../results/result.js';
import type { Run } from '../run/run.js';
import { TaskGraph } from '../run/task-graph.js';
import { InputMonitor } from '../watch/input-monitor.js';
import { announce, checkRunOptions, planRequest, type RunOptions } from './lifecycle.js';
import type { Project } from './project.js';
import type { TaskSelector } from './selection.js';

interface Request {
  readonly project: Project;
  readonly tasks: readonly TaskSelector[];
  readonly options: RunOptions;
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
  const { signal = new AbortController().signal } = options;
  const monitor = new InputMonitor();
  let isFirstTry = true;
  let reported: string | undefined;

  // The loop may be left suspended at its yield, and the watches would then keep the process alive.
  const close = (): void => monitor.close();
  signal.addEventListener('abort', close);
  try {
    while (!signal.aborted) {
      const prepared = await prepare({ project, tasks, options }, monitor);
      // No edit of a file mends a request that was wrong from the start.
      if (isFirstTry && 'error' in prepared && prepared.error instanceof SlipwayError) throw prepared.error;
      isFirstTry = false;

      if ('error' in prepared) {
        const run = new TaskGraph([]).createRun(options, { project });
        if (reported !== messageOf(prepared.error)) yield await run.refuse(prepared.error);
        reported = messageOf(prepared.error);
        await monitor.pause(run.scope.clock, signal);
        continue;
      }

      monitor.beginRun();
      reported = undefined;
      const { run, nodes, refusal } = prepared;
      const result = await (refusal ? run.refuse(refusal.error) : run.execute());
      if (result.cancelled) return;
      await monitor.endRun(nodes, run.scope, signal);
      yield result;
      await monitor.changed(nodes, run.scope, signal);
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    signal.removeEventListener('abort', close);
    close();
  }
}

/** Planning calls settings of the user's, which may throw while a file that they read is half edited. */
async function prepare({ project, tasks, options }: Request, observer: InputMonitor): Promise<Prepared | Thrown> {
  try {
    const graph = planRequest(project, tasks, options);
    const refusal = await announce(project, graph).then(
      () => undefined,
      (error: unknown) => ({ error }),
    );
    return { run: graph.createRun(options, { project, observer }), nodes: graph.plan.nodes, refusal };
  } catch (error) {
    return { error };
  }
}

import { InputMonitor } from '../watch/input-monitor.js';
import type { BuildResult } from '../results/result.js';
import { announce, checkRunOptions, planRequest, type RunOptions } from './lifecycle.js';
import type { Project } from './project.js';
import type { TaskSelector } from './selection.js';

export async function* watchRequest(
  project: Project,
  tasks: readonly TaskSelector[],
  options: RunOptions,
): AsyncGenerator<BuildResult, void, undefined> {
  checkRunOptions('watch', options);
  const { signal = new AbortController().signal } = options;
  while (!signal.aborted) {
    const monitor = new InputMonitor();
    // The loop may be left suspended at its yield, and the watches would then keep the process alive.
    const close = (): void => monitor.close();
    signal.addEventListener('abort', close);
    try {
      const graph = planRequest(project, tasks, options);
      const refusal = await announce(project, graph).then(
        () => undefined,
        (error: unknown) => ({ error }),
      );
      const run = graph.createRun(options, { project, observer: monitor });
      const result = await (refusal ? run.refuse(refusal.error) : run.execute());
      if (result.cancelled) return;
      await monitor.watchUnread(graph.plan.nodes, run.scope, signal);
      yield result;
      await monitor.changed(graph.plan.nodes, run.scope, signal);
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      signal.removeEventListener('abort', close);
      close();
    }
  }
}

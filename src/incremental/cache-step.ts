// Decides whether a task may use the build cache.
import { isWithin } from '../files/paths.js';
import { cacheKeyOf } from './cache/cache-key.js';
import type { CacheRequest } from './cache/cache-layers.js';
import { hasHiddenAction } from './fingerprints/implementation.js';
import { stateOf } from '../tasks/task-state.js';
import { firstWith } from '../tasks/conditions.js';
import type { Check } from './status-step.js';
import type { TaskRun } from '../steps/task-run.js';

/** What to ask the caches, unless the task may not use them. The reason for that is logged at `info`. */
export async function cacheRequestFor(run: TaskRun, check: Check): Promise<CacheRequest | undefined> {
  const {
    task,
    context,
    outputs,
    site: { workspace },
  } = run;
  if (!run.scope.caches.isConfigured) return undefined;
  const refusal = (await refusalByConditions(run)) ?? (await refusalByOutputs(run, check));
  if (refusal !== undefined) return void context.logger.info(`The build cache is not used: ${refusal}`);
  const { implementation, inputs } = check;
  const key = cacheKeyOf({ taskPath: task.path, implementation, inputs, outputs, rootDir: workspace.dir });
  context.logger.debug(`The build cache key is ${key}.`);
  return { key, outputs, workspace, context: { ...context, fs: workspace.fs, dir: workspace.dir } };
}

async function refusalByConditions({ task, context }: TaskRun): Promise<string | undefined> {
  const { cacheIf = [], doNotCacheIf = [] } = stateOf(task).outputs ?? {};
  if (cacheIf.length === 0) return 'the task has no cacheIf condition.';
  const unmet = await firstWith(false, cacheIf, context);
  if (unmet) return unmet.reason ?? 'a cacheIf condition is false.';
  const veto = await firstWith(true, doNotCacheIf, context);
  if (veto) return veto.reason ?? 'a doNotCacheIf condition is true.';
  return hasHiddenAction(task) ? 'an action has no source text.' : undefined;
}

/** A restore replaces the outputs whole, so they must hold nothing else that matters. */
async function refusalByOutputs(
  { node, scope, outputs, context, site }: TaskRun,
  check: Check,
): Promise<string | undefined> {
  const [sharer] = scope.outputs.sharersOf(node);
  if (sharer) return `task '${sharer.task.path}' writes to the same outputs.`;
  if (check.isShared || outputs.some((output) => output.members)) return 'an output folder is shared with others.';
  const misfit = outputs.find(({ path, type }) =>
    check.outputs.some(({ file, stat }) => file === path && stat.type !== type),
  );
  if (misfit) {
    return `the output '${misfit.path}' is not a ${misfit.type === 'file' ? 'file' : 'folder'}, as it is declared to be.`;
  }
  const real = (path: string): Promise<string> => site.workspace.fs.realpath(path).catch(() => path);
  const inputs = check.groups.flatMap((group) => group.roots.map((root) => root.path));
  const precious = await Promise.all(
    [site.dir, site.workspace.stateDir, context.environment.homeDir, ...inputs].map(real),
  );
  for (const { path } of outputs) {
    const place = await real(path);
    const held = precious.find((other) => isWithin(place, other));
    if (held !== undefined) return `the output '${path}' holds '${held}'.`;
  }
  return undefined;
}

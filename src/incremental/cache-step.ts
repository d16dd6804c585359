// Decides whether a task may use the build cache.
import { isWithin } from '../files/paths.js';
import { firstWith } from '../tasks/conditions.js';
import { stateOf } from '../tasks/task-state.js';
import { cacheKeyOf } from './cache/cache-key.js';
import type { CacheRequest } from './cache/cache-layers.js';
import { hasHiddenAction } from './fingerprints/implementation.js';
import type { Check } from './task-status.js';
import type { Turn } from './turn.js';

/** What to ask the caches, unless the task may not use them. The reason for that is logged at `info`. */
export async function cacheRequestFor(turn: Turn, check: Check): Promise<CacheRequest | undefined> {
  const { task, context, outputs, workspace } = turn;
  if (!turn.scope.caches.isConfigured) return undefined;

  const refusal =
    (await refusalByConditions(turn)) ?? refusalByOutputs(turn, check) ?? (await refusalByPlace(turn, check));
  if (refusal !== undefined) {
    context.logger.info(`The build cache is not used: ${refusal}`);
    return undefined;
  }

  const { implementation, inputs } = check;
  const key = cacheKeyOf({ taskPath: task.path, implementation, inputs, outputs, rootDir: workspace.dir });
  context.logger.debug(`The build cache key is ${key}.`);
  return { key, outputs, workspace, context: { ...context, fs: workspace.fs, dir: workspace.dir } };
}

async function refusalByConditions({ task, context }: Turn): Promise<string | undefined> {
  const { cacheIf = [], doNotCacheIf = [] } = stateOf(task).outputs ?? {};
  if (cacheIf.length === 0) return 'the task has no cacheIf condition.';

  const unmet = await firstWith(false, cacheIf, context);
  if (unmet) return unmet.reason ?? 'a cacheIf condition is false.';
  const veto = await firstWith(true, doNotCacheIf, context);
  if (veto) return veto.reason ?? 'a doNotCacheIf condition is true.';
  return hasHiddenAction(task) ? 'an action has no source text.' : undefined;
}

/** A restore replaces the outputs whole, so they must be the task's alone, and be what they are declared to be. */
function refusalByOutputs({ node, scope, outputs }: Turn, check: Check): string | undefined {
  const [sharer] = scope.outputs.sharersOf(node);
  if (sharer) return `task '${sharer.task.path}' writes to the same outputs.`;
  if (check.isShared || outputs.some((output) => output.members)) return 'an output folder is shared with others.';

  const types = new Map(check.outputs.map(({ file, stat }) => [file, stat.type]));
  const misfit = outputs.find(({ path, type }) => (types.get(path) ?? type) !== type);
  if (!misfit) return undefined;
  return `the output '${misfit.path}' is not a ${misfit.type === 'file' ? 'file' : 'folder'}, as it is declared to be.`;
}

/** Nor may they hold anything else that matters. */
async function refusalByPlace({ outputs, context, workspace }: Turn, check: Check): Promise<string | undefined> {
  const realPathOf = (path: string): Promise<string> => workspace.fs.realpath(path).catch(() => path);
  const inputs = check.groups.flatMap((group) => group.roots.map((root) => root.path));
  const precious = await Promise.all(
    [context.dir, workspace.stateDir, context.environment.homeDir, ...inputs].map(realPathOf),
  );
  for (const { path } of outputs) {
    const place = await realPathOf(path);
    const held = precious.find((other) => isWithin(place, other));
    if (held !== undefined) return `the output '${path}' holds '${held}'.`;
  }
  return undefined;
}

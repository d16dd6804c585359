// Decides whether a task may use the build cache, and whether its outputs may be replaced from there.
import { show } from '../errors/describe.js';
import { ancestorsOf } from '../files/paths.js';
import { firstWith } from '../tasks/conditions.js';
import { stateOf } from '../tasks/task-state.js';
import { cacheKeyOf } from './cache/cache-key.js';
import type { CacheRequest, Restored } from './cache/cache-layers.js';
import { hiddenCodeOf } from './fingerprints/implementation.js';
import { isUsers } from './ownership/ownership.js';
import { keepCopies } from './ownership/removal.js';
import { ownershipAt } from './recorder.js';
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

/** A restore replaces the outputs whole, so it is not tried while they hold a file of the user's. */
export async function restoreOutputs(turn: Turn, check: Check, request: CacheRequest): Promise<Restored> {
  const { logger } = turn.context;
  const ownership = ownershipAt(turn, check);
  const files = check.outputs.filter(({ stat }) => stat.type !== 'directory');
  const users = files.find((file) => isUsers(ownership.standingOf(file)));
  if (users) {
    logger.info(`The outputs are not restored from the build cache: ${show(users.path)} is not the task's alone.`);
    return 'missed';
  }

  const unclear = files.filter((file) => ownership.standingOf(file) === 'unclear');
  return turn.scope.caches.restore(request, (digests) => {
    const lost = unclear.filter(({ file, content }) => !content.startsWith(digests.get(file) ?? 'absent'));
    return keepCopies(turn.workspace, lost, logger);
  });
}

async function refusalByConditions({ task, context }: Turn): Promise<string | undefined> {
  const { cacheIf = [], doNotCacheIf = [] } = stateOf(task).outputs ?? {};
  if (cacheIf.length === 0) return 'the task has no cacheIf condition.';

  const unmet = await firstWith(false, cacheIf, context);
  if (unmet) return unmet.reason ?? 'a cacheIf condition is false.';
  const veto = await firstWith(true, doNotCacheIf, context);
  if (veto) return veto.reason ?? 'a doNotCacheIf condition is true.';
  return hiddenCodeOf(context) ? 'a function of the task has no source text.' : undefined;
}

/** A restore replaces the outputs whole, so they must be the task's alone, and be what they are declared to be. */
function refusalByOutputs({ node, scope, outputs }: Turn, check: Check): string | undefined {
  const sharer = scope.outputs.sharerOf(node);
  if (sharer) return `task '${sharer.task.path}' writes to the same outputs.`;
  const isShared = check.outputs.length < check.found.length || outputs.some((output) => output.isShared);
  if (isShared) return 'an output folder is shared with others.';

  const types = new Map(check.outputs.map(({ file, stat }) => [file, stat.type]));
  const misfit = outputs.find(({ path, type }) => (types.get(path) ?? type) !== type);
  if (!misfit) return undefined;
  const what = misfit.type === 'file' ? 'file' : 'folder';
  return `the output ${show(misfit.path)} is not a ${what}, as it is declared to be.`;
}

/** Nor may they hold anything else that matters. */
async function refusalByPlace({ outputs, context, workspace }: Turn, check: Check): Promise<string | undefined> {
  const realPathOf = (path: string): Promise<string> => workspace.fs.realpath(path).catch(() => path);
  const inputs = check.groups.flatMap((group) => group.roots.map((root) => root.path));
  const precious = await Promise.all(
    [context.dir, workspace.stateDir, context.environment.homeDir, ...inputs].map(realPathOf),
  );
  const held = new Map(precious.flatMap((path) => [path, ...ancestorsOf(path)].map((place) => [place, path])));
  for (const { path } of outputs) {
    const other = held.get(await realPathOf(path));
    if (other !== undefined) return `the output ${show(path)} holds ${show(other)}.`;
  }
  return undefined;
}

// What Sync and Delete refuse to touch.
import { basename, dirname, join } from 'node:path';
import type { FileSystem } from '../adapters/file-system.js';
import { show } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import { displayPath, isWithin } from '../files/paths.js';
import type { TaskContext } from '../tasks/task-context.js';

export function refusal({ task, dir }: TaskContext, verb: string, path: string, reason: string): SlipwayError {
  return new SlipwayError('UNSAFE_DESTINATION', `Task '${task.path}' will not ${verb} ${show(path === dir ? path : displayPath(dir, path))}: ${reason}.`);
}

/** Where a path really is, though its end may not exist yet. */
function realLocation(fs: FileSystem, path: string): Promise<string> {
  return fs.realpath(path).catch(async () => (dirname(path) === path ? path : join(await realLocation(fs, dirname(path)), basename(path))));
}

/** Why all that a folder holds may not be removed, if so. `sources` are what the task reads. */
export async function whyPrecious({ fs, environment, task, dir }: TaskContext, folder: string, sources: readonly string[]): Promise<string | undefined> {
  const real = await realLocation(fs, folder);
  if (dirname(real) === real) return 'it is the root of a file system';
  const landmarks = new Map([[task.project?.root.dir ?? dir, 'the folder of the root project'], [dir, 'the project folder'], [environment.homeDir, 'the home folder']]);
  for (const path of [...landmarks.keys(), ...sources]) {
    const location = await realLocation(fs, path);
    if (isWithin(real, location) || isWithin(folder, path)) return `it ${real === location ? 'is' : 'holds'} ${landmarks.get(path) ?? `its own source ${show(displayPath(dir, path))}`}`;
  }
  return undefined;
}

/**
 * Why a folder may not be entered, if it is a symlink or lies beyond one in the project. The links that lead to the project,
 * to its build folder or to anywhere else on the machine, such as `/tmp` on macOS, are how the user has laid things out.
 */
export async function whyLinked({ fs, dir, task }: TaskContext, folder: string): Promise<string | undefined> {
  const buildDir = task.project?.buildDir ?? dir;
  for (let path = folder; path === folder || (path !== dir && isWithin(dir, path)); path = dirname(path)) {
    if (isWithin(path, buildDir) || isWithin(path, dir)) break;
    if ((await fs.lstat(path))?.type === 'symlink') return `${show(displayPath(dir, path))} is a symlink. Name the real folder instead`;
  }
  return undefined;
}

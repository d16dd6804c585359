// What tasks refuse to remove or replace.
import { dirname } from 'node:path';
import type { ResolvedCopy } from '../../copy/resolve.js';
import { show } from '../../errors/describe.js';
import { SlipwayError } from '../../errors/slipway-error.js';
import { ancestorsOf, displayPath, isWithin } from '../../files/paths.js';
import { realLocation } from '../../files/walk.js';
import { treeOf } from '../../tasks/project-info.js';
import type { TaskContext } from '../../tasks/task-context.js';

export function refusal({ task, dir }: TaskContext, verb: string, path: string, reason: string): SlipwayError {
  const shown = show(path === dir ? path : displayPath(dir, path));
  return new SlipwayError('UNSAFE_DESTINATION', `Task '${task.path}' will not ${verb} ${shown}: ${reason}.`);
}

/** For a task that writes one file, whose path is `setting`. */
export async function refuseFolderAt(context: TaskContext, path: string, setting: string): Promise<void> {
  if ((await context.fs.lstat(path))?.type === 'directory') {
    throw refusal(context, 'replace', path, `it is a folder, and ${setting} must name a file`);
  }
}

/** Why all that a folder holds may not be removed, if so. `sources` are what the task reads. */
export async function whyPrecious(
  context: TaskContext,
  folder: string,
  sources: readonly string[],
  found?: ResolvedCopy['sources'],
): Promise<string | undefined> {
  const { fs, dir } = context;
  const realFolder = await realLocation(fs, folder);
  if (isRoot(realFolder)) return 'it is the root of a file system';

  const landmarks = landmarksOf(context);
  for (const path of [...landmarks.keys(), ...sources]) {
    const realPath = found?.get(path)?.real ?? (await realLocation(fs, path));
    if (isWithin(realFolder, realPath) || isWithin(folder, path)) {
      const what = landmarks.get(path) ?? `its own source ${show(displayPath(dir, path))}`;
      return realFolder === realPath ? `it is ${what}` : `it holds ${what}`;
    }
  }
  return undefined;
}

/** The folders that no task may empty, with what a message calls each. */
function landmarksOf({ task, dir, environment }: TaskContext): Map<string, string> {
  const projects = task.project ? treeOf(task.project.root) : [];
  const landmarks = new Map(projects.map((project) => [project.dir, `the folder of project '${project.path}'`]));
  landmarks.set(dir, 'the project folder');
  landmarks.set(environment.homeDir, 'the home folder');
  return landmarks;
}

/**
 * Why a path may not be reached, if a symlink is on the way to it, or with `enter`, is the path itself. Links that lead
 * to the project, its build folder or the home, and top-level ones such as `/tmp` on macOS, are how the machine is laid
 * out.
 */
export async function whyLinked(
  { fs, dir, task, environment }: TaskContext,
  path: string,
  { enter }: { enter: boolean },
): Promise<string | undefined> {
  const trusted = [dir, task.project?.buildDir ?? dir, environment.homeDir];
  const isLayout = (folder: string): boolean => isRoot(dirname(folder)) || trusted.some((end) => isWithin(folder, end));
  const steps = ancestorsOf(path).filter((folder) => !isLayout(folder));
  if (enter && path !== dir) steps.unshift(path);

  for (const step of steps) {
    if ((await fs.lstat(step))?.type === 'symlink') {
      return `${show(displayPath(dir, step))} is a symlink. Name the real folder instead`;
    }
  }
  return undefined;
}

function isRoot(path: string): boolean {
  return dirname(path) === path;
}

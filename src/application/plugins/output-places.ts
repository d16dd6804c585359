// Where the distributions of a project write. Code that a compiler puts beside that, as in `build/`, is none of it.
import { basename, dirname, join } from 'node:path';
import { ArchiveTask } from '../../builtins/files/archive-task.js';
import { Sync } from '../../builtins/files/sync.js';
import { valueOf } from '../../files/lazy.js';
import type { FileDetails } from '../../files/patterns.js';
import type { Project } from '../../project/project.js';
import type { Task } from '../../tasks/task.js';
import type { OutputPlace } from '../distribution/build-outputs.js';
import { hasRecord } from '../distribution/install-record.js';
import { StartScriptsTask } from '../program/start-scripts-task.js';

const ARCHIVE = /\.(zip|jar|tar|tgz|tar\.\w+)(\.sha256)?$/;

/** `taskPaths` are those of the distributions' tasks. */
export async function outputPlacesOf(project: Project, taskPaths: Iterable<string>): Promise<OutputPlace[]> {
  const { buildDir, tasks } = project;
  const scriptTasks = tasks.ofType(StartScriptsTask).map(({ path }) => path);
  const paths = new Set([...taskPaths, ...scriptTasks]);
  return [
    { path: join(buildDir, 'distributions'), holds: ({ name }) => ARCHIVE.test(name) },
    { path: join(buildDir, 'tmp'), holds: ({ name, isDirectory }) => isDirectory && tasks.has(name) },
    ...(await earlierInstalls(project)),
    ...[...paths].flatMap((path) => placesIfConfigured(project, path)),
  ];
}

/** They may have had other names. */
async function earlierInstalls({ adapters: { fs }, buildDir, root }: Project): Promise<OutputPlace[]> {
  const places: OutputPlace[] = [];
  for (const { name } of await fs.readdir(join(buildDir, 'install')).catch(() => [])) {
    const path = join(buildDir, 'install', name);
    if (await hasRecord(fs, root.dir, path)) places.push({ path });
  }
  return places;
}

/** A task that the run does not need may lack a setting, such as a release's version. It cannot write anything then. */
function placesIfConfigured(project: Project, path: string): OutputPlace[] {
  try {
    return placesOf(project, project.tasks.get(path));
  } catch {
    return [];
  }
}

function placesOf(project: Project, task: Task): OutputPlace[] {
  if (task instanceof Sync) return [{ path: project.file(task.destinationDir) }];
  if (task instanceof StartScriptsTask) return task.plannedFiles.map((path) => ({ path }));
  if (!(task instanceof ArchiveTask)) return [];

  const file = project.file(task.archiveFile);
  const isOtherVersion = (name: string): boolean =>
    ARCHIVE.test(name) && name.startsWith(`${valueOf(task.archiveBaseName)}-`);
  const holds = ({ name }: FileDetails): boolean =>
    name.replace(/\.sha256$/, '') === basename(file) || isOtherVersion(name);
  return [{ path: dirname(file), holds }];
}

import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Tar, Zip, type ArchiveTask, type Project } from 'slipway';
import { runTask } from '../../support/file-tasks.js';
import { readFiles } from '../../support/scratch.js';

export const MiB = 2 ** 20;
export const kinds = {
  zip: (project: Project) => project.tasks.create('pack', Zip),
  stored: (project: Project) => Object.assign(project.tasks.create('pack', Zip), { level: 0 }),
  tar: (project: Project) => project.tasks.create('pack', Tar),
  tgz: (project: Project) => Object.assign(project.tasks.create('pack', Tar), { compression: 'gzip' as const }),
};
export type Kind = keyof typeof kinds;
export const everyKind = Object.keys(kinds) as Kind[];
export const digest = (bytes: string | Buffer) => createHash('sha256').update(bytes).digest('hex');
export const digests = (dir: string) => Object.entries(readFiles(dir)).map(([path, text]) => [path, digest(text)]);

export async function bytesOf(project: Project, task: ArchiveTask) {
  await runTask(project, task);
  return readFileSync(task.archiveFile);
}

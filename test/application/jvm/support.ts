import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { applicationPlugin, CopySpec, nodeAdapters, Project, type ApplicationDistributionSpec } from 'slipway';
import { scratch } from '../../support/scratch.js';

export function launch(script: string, args: string[] = [], variables = {}) {
  return execFileSync(script, args, { encoding: 'utf8', env: { PATH: process.env.PATH, ...variables } });
}

export function probeProject(
  files: Record<string, string | Uint8Array>,
  configure: (app: ApplicationDistributionSpec, project: Project) => void,
) {
  const dir = scratch(files);
  const project = new Project({ name: 'probe', dir });
  configure(project.apply(applicationPlugin), project);
  return { project, dir, home: join(dir, 'build/install/probe'), script: join(dir, 'build/install/probe/bin/probe') };
}

/** A jar whose one file holds the text. */
export async function jarOf(text: string, path = 'found.txt') {
  const entries = await new CopySpec().addFile(path, text).entries();
  return buffer(nodeAdapters().archives.zip(entries, { timestamp: new Date(2000, 0), level: 0 }));
}

import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { nodeApplicationPlugin, Project } from 'slipway';
import { scratch } from '../../support/scratch.js';

type Manifest = {
  dependencies?: string[];
  devDependencies?: string[];
  optionalDependencies?: string[];
  peerDependencies?: string[];
  [other: string]: unknown;
};

/** The files of a package that exports its id, and what each name that it declares for production leads to. */
export function pack(folder: string, id: string, manifest: Manifest = {}) {
  const json = Object.fromEntries(
    Object.entries(manifest).map(([key, value]) => [
      key,
      /ependencies$/.test(key) ? Object.fromEntries((value as string[]).map((name) => [name, '*'])) : value,
    ]),
  );
  const names = [manifest.dependencies, manifest.optionalDependencies, manifest.peerDependencies]
    .flat()
    .filter(Boolean);
  const code = `
    exports.id = '${id}';
    exports.needs = {};
    for (const name of ${JSON.stringify(names)}) {
      try { exports.needs[name] = require(name); } catch {}
    }`;
  return { [join(folder, 'package.json')]: JSON.stringify(json), [join(folder, 'index.js')]: code };
}

/** Installs, and gives the warnings of all tasks. */
export async function warningsOf(project: Project, tasks = ['installDist']) {
  const result = await project.run(tasks);
  return result.tasks.flatMap(({ warnings }) => warnings);
}

/** What a script of the install prints. */
export function start(home: string, args: string[] = [], script = 'tool') {
  const env = { PATH: `${dirname(process.execPath)}:/usr/bin:/bin` };
  return execFileSync(join(home, 'bin', script), args, { encoding: 'utf8', env }).trim();
}

export function nodeProject(
  files: Record<string, string | Uint8Array>,
  links: Record<string, string> = {},
  folder = '.',
) {
  const top = scratch(files);
  for (const [path, target] of Object.entries(links)) {
    mkdirSync(dirname(join(top, path)), { recursive: true });
    symlinkSync(relative(dirname(join(top, path)), join(top, target)), join(top, path));
  }
  const project = new Project({ name: 'tool', dir: join(top, folder) });
  const app = project.apply(nodeApplicationPlugin);
  app.entryFile = 'index.js';
  // Away from the project, whose node_modules would hide what was left out.
  project.buildDir = scratch();
  return { project, app, dir: project.dir, home: join(project.buildDir, 'install/tool') };
}

// A project with one cacheable task, for the tests of up-to-date checks and caches.
import { join } from 'node:path';
import { Project } from 'slipway';
import { settled } from '../support/runs.js';

/** Writes each file of `src` to `out` in upper case, with its mode, and removes what has no source. */
export async function shout({ fs }) {
  for (const { name } of await fs.readdir('out')) await fs.remove(join('out', name));
  for (const { name, type } of await fs.readdir('src')) {
    if (type !== 'file') continue;
    const source = join('src', name);
    const text = await fs.readText(source);
    const { mode } = await fs.stat(source);
    await fs.writeFile(join('out', name), text.toUpperCase(), { mode });
  }
}

/** Makes a function that builds a new project, as a new process would, and gives the result of its task `work`. */
export function builder(dir, configure = (task) => task.doLast(shout), adapters = undefined) {
  return async (options = {}) => {
    const project = new Project({ name: 'p', dir, adapters });
    project.tasks.register('work', (task) => {
      task.inputs.sources('src');
      task.outputs.dir('out').cacheIf(() => true);
      configure(task, project);
    });
    const result = await settled(project.run(['work'], options));
    return result.resultOf('work');
  };
}

import { join } from 'node:path';
import { Project } from 'slipway';
import { settled } from '../support/runs.js';

/** Writes each file of `src` to `out` in upper case, with its mode, and removes what has no source. */
export async function shout({ fs }) {
  for (const { name } of await fs.readdir('out')) await fs.remove(join('out', name));
  for (const { name, type } of await fs.readdir('src')) {
    if (type === 'file') {
      await fs.writeFile(join('out', name), (await fs.readText(join('src', name))).toUpperCase(), {
        mode: (await fs.stat(join('src', name))).mode,
      });
    }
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
    return (await settled(project.run(['work'], options))).resultOf('work');
  };
}

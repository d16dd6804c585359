// Twice the size takes about twice the calls to the file system.
import { Project } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { countingFileSystem } from '../support/counting.js';

/** How many more calls an unchanged build makes at twice the size. */
async function growthOf(size, setUp) {
  const calls = [];
  for (const count of [size, 2 * size]) {
    const adapters = memoryAdapters();
    const { fs, total, reset } = countingFileSystem(adapters.fs);
    const project = new Project({ name: 'p', dir: '/p', adapters: { ...adapters, fs } });
    const ids = Array.from({ length: count }, (_, id) => id);
    await setUp(project, ids, fs);
    const tasks = project.tasks.names;
    await project.run(tasks);
    await project.run(tasks);

    reset();
    const result = await project.run(tasks);
    expect(new Set(result.tasks.map(({ outcome }) => outcome))).toEqual(new Set(['UP-TO-DATE']));
    calls.push(total());
  }
  return calls[1] / calls[0];
}

test('tasks that share an output folder', async () => {
  const growth = await growthOf(20, (project, ids) => {
    for (const id of ids) {
      const task = project.tasks.create(`t${id}`).doLast(({ fs }) => fs.writeFile(`out/${id}`, 'x'));
      task.outputs.dir('out');
    }
  });
  expect(growth).toBeLessThan(2.2);
});

test('a pattern over workspace packages that all link each other', async () => {
  const growth = await growthOf(4, async (project, ids, fs) => {
    for (const id of ids) {
      await fs.writeFile(`/p/packages/${id}/src/index.ts`, '');
      for (const other of ids) await fs.symlink(`../../${other}`, `/p/packages/${id}/node_modules/${other}`);
    }
    const task = project.tasks.create('check').doLast(() => fs.writeFile('/p/checked', ''));
    task.inputs.files(project.files('packages').matching({ include: ['*/src/**/*.ts'] }));
    task.outputs.file('checked');
  });
  expect(growth).toBeLessThan(2.2);
});

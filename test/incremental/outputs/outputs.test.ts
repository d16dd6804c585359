import { existsSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Project } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { memoryProject } from '../../support/runs.js';
import { readFiles, scratch, writeFiles } from '../../support/scratch.js';
import { builder } from '../builds.js';

const sources = { 'src/a.txt': 'a', 'src/b.txt': 'b' };

test('without sources, the outputs that the task wrote are removed, and nothing else', async () => {
  const dir = scratch({ ...sources, 'out/mine.txt': 'mine', 'elsewhere/x': 'keep' });
  const build = builder(dir, (task) => {
    task.doLast(async ({ fs }) => {
      for (const name of ['a', 'deep/b', 'linked/x']) await fs.writeFile(`out/${name}`, '');
    });
  });
  await build();

  rmSync(join(dir, 'src'), { recursive: true });
  rmSync(join(dir, 'out/linked'), { recursive: true });
  symlinkSync('../elsewhere', join(dir, 'out/linked'));
  expect((await build()).outcome).toBe('NO-SOURCE');

  expect(readFiles(join(dir, 'out'))).toEqual({ 'mine.txt': 'mine' });
  expect(existsSync(join(dir, 'out/deep'))).toBe(false);
  expect(readFiles(join(dir, 'elsewhere'))).toEqual({ x: 'keep' });
});

test('sources that a task rewrote in place are not removed as its outputs', async () => {
  const adapters = memoryAdapters();
  await adapters.fs.writeFile('/p/src/a.ts', 'a');
  const format = async (pattern) => {
    const project = memoryProject(adapters);
    project.tasks.register('format', (task) => {
      task.inputs.sources(project.files('src').matching({ include: [pattern] }));
      task.outputs.dir('src');
      task.doLast(({ fs }) => fs.writeFile('src/a.ts', 'A')).doLast(({ fs }) => fs.writeFile('src/format.log', ''));
    });
    return (await project.run(['format'])).outcomeOf('format');
  };
  expect([await format('*.ts'), await format('*.tsx')]).toEqual(['EXECUTED', 'NO-SOURCE']);
  expect(await adapters.fs.readdir('/p/src')).toEqual([{ name: 'a.ts', type: 'file' }]);
});

test('tasks that share a folder, or whose input holds their output, come to rest', async () => {
  const dir = scratch(sources);
  const project = new Project({ name: 'p', dir });
  for (const name of ['a', 'b']) {
    project.tasks.register(name, (task) => {
      task.inputs.file(`src/${name}.txt`);
      task.outputs.dir('out');
      task.doLast(({ fs }) => fs.copyFile(`src/${name}.txt`, `out/${name}`));
    });
  }
  project.tasks.register('all', (task) => {
    task.dependsOn('a', 'b');
    task.inputs.dir('.');
    task.outputs.file('build/all/list');
    task.doLast(({ fs }) => fs.writeFile('build/all/list', ''));
  });
  const outcomes = async () => (await project.run(['all'])).tasks.map((task) => task.outcome);

  await outcomes();
  expect(await outcomes()).toEqual(['UP-TO-DATE', 'UP-TO-DATE', 'UP-TO-DATE']);
  writeFiles(dir, { 'src/b.txt': 'z' });
  expect(await outcomes()).toEqual(['UP-TO-DATE', 'EXECUTED', 'EXECUTED']);
  rmSync(join(dir, 'out/a'));
  expect(await outcomes()).toEqual(['EXECUTED', 'UP-TO-DATE', 'UP-TO-DATE']);
});

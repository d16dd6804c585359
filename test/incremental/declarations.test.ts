import { DirectoryBuildCache, Task, TaskGraph, Zip } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { memoryProject } from '../support/runs.js';
import { builder } from './builds.js';

test('outputs follow a version that an earlier task sets', async () => {
  const adapters = memoryAdapters();
  const build = async (version) => {
    const project = memoryProject(adapters);
    project.tasks.register('describe', (task) => {
      task.doLast(() => {
        project.version = version;
      });
    });
    project.tasks.register('zip', Zip, (zip) => zip.dependsOn('describe').addFile('a.txt', 'a'));
    const result = await project.run(['zip'], { buildCache: new DirectoryBuildCache('/cache') });
    return result.outcomeOf('zip');
  };
  expect([await build('1'), await build('2'), await build('2')]).toEqual(['EXECUTED', 'EXECUTED', 'UP-TO-DATE']);

  await adapters.fs.remove('/p/build');
  expect(await build('1')).toBe('FROM-CACHE');
  expect(await adapters.fs.readdir('/p/build/distributions')).toEqual([{ name: 'p-1.zip', type: 'file' }]);
});

test('outputs that a beforeTask hook declares count', async () => {
  const adapters = memoryAdapters();
  const task = new Task('a').doLast(({ fs }) => fs.writeFile('out', ''));
  const graph = new TaskGraph([task]).beforeTask(({ outputs }) => outputs.file('out'));
  await graph.execute({ adapters });
  expect((await graph.execute({ adapters })).outcomeOf(task)).toBe('UP-TO-DATE');
});

test('a task that moves its own outputs is never up to date', async () => {
  const adapters = memoryAdapters();
  for (const classifier of ['one', 'two']) {
    const project = memoryProject(adapters);
    project.tasks.register('zip', Zip, (zip) => {
      zip.addFile('a.txt', 'a');
      zip.doFirst(() => {
        zip.archiveClassifier = classifier;
      });
    });
    expect((await project.run(['zip'])).resultOf('zip')).toMatchObject({
      outcome: 'EXECUTED',
      warnings: [expect.stringContaining('changed while it ran')],
    });
    expect(await adapters.fs.stat(`/p/build/distributions/p-${classifier}.zip`)).toBeDefined();
  }
});

test.for([
  (task) => task.inputs.files('src/**/*.ts'),
  (task) => task.inputs.sources('src/page-*.md'),
  (task) => task.outputs.files('dist/*.js'),
  (task) => task.outputs.dir('dist/**'),
])('a glob in place of a path is refused: %s', async (declare) => {
  const adapters = memoryAdapters();
  await adapters.fs.writeFile('/p/src/a.ts', '');
  const { error } = await builder('/p', (task) => declare(task.doLast(() => undefined)), adapters)();
  expect(error).toMatchObject({ code: 'INVALID_SETTING', message: expect.stringContaining('looks like a pattern') });
});

test('a star in the name of a real folder is no glob', async () => {
  const adapters = memoryAdapters();
  await adapters.fs.writeFile('/*p*/src/a.ts', '');
  const build = builder('/*p*', (task) => task.doLast(() => undefined).inputs.files('missing'), adapters);
  expect((await build()).outcome).toBe('EXECUTED');
});

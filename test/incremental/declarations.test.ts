import { DirectoryBuildCache, Task, TaskGraph, Zip } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { memoryProject, settled } from '../support/runs.js';
import { builder } from './builds.js';

test('outputs follow a version that an earlier task sets', async () => {
  const adapters = memoryAdapters();
  const build = async (version) => {
    const project = memoryProject(adapters);
    project.tasks.register('describe', (task) => task.doLast(() => (project.version = version)));
    project.tasks.register('zip', Zip, (zip) => zip.dependsOn('describe').addFile('a.txt', 'a'));
    return (await project.run(['zip'], { buildCache: new DirectoryBuildCache('/cache') })).outcomeOf('zip');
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
    project.tasks.register('zip', Zip, (zip) =>
      zip.doFirst(() => (zip.archiveClassifier = classifier)).addFile('a.txt', 'a'),
    );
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
  expect(
    (await builder('/*p*', (task) => task.doLast(() => undefined).inputs.files('missing'), adapters)()).outcome,
  ).toBe('EXECUTED');
});

test('a folder that is declared as a file is not cached, and the warning says why', async () => {
  const project = memoryProject();
  project.tasks.register('a', (task) =>
    task
      .doLast(({ fs }) => fs.writeFile('out/a', ''))
      .outputs.files('out')
      .cacheIf(() => true),
  );
  const result = await settled(project.run(['a'], { buildCache: new DirectoryBuildCache('/cache') }));
  expect(result.resultOf('a').warnings).toEqual([expect.stringContaining('Use outputs.dir')]);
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

test('a restore does not replace a folder that stands where an output file goes', async () => {
  const project = memoryProject();
  const { fs } = project.world;
  const buildCache = new DirectoryBuildCache('/cache');
  project.tasks.register('a', (task) =>
    task
      .doLast((context) => context.fs.writeFile('out', ''))
      .outputs.file('out')
      .cacheIf(() => true),
  );
  await project.run(['a'], { buildCache });
  await fs.remove('/p/out');
  await fs.writeFile('/p/out/keep', 'mine');
  expect((await settled(project.run(['a'], { buildCache }))).outcomeOf('a')).toBe('FAILED');
  expect(await fs.readText('/p/out/keep')).toBe('mine');
});

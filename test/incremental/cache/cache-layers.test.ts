import { chmodSync, existsSync, readdirSync, readlinkSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { DirectoryBuildCache, Project } from 'slipway';
import { expect, test } from 'vitest';
import { memoryProject, settled } from '../../support/runs.js';
import { readFiles, scratch } from '../../support/scratch.js';
import { builder, shout } from '../builds.js';

const sources = { 'src/a.txt': 'a', 'src/run': 'r' };

async function writeRichOutputs({ fs }) {
  await fs.mkdir('out/empty');
  await fs.chmod('out/empty', 0o700);
  await fs.writeFile('out/ünï/secret', new Uint8Array(3_000_000).fill(7), { mode: 0o600 });
  await fs.symlink('../a.txt', 'out/ünï/link');
}

test('another checkout gets the outputs, exactly, modes included', async () => {
  const buildCache = new DirectoryBuildCache(scratch());
  const one = scratch(sources);
  const two = scratch({ ...sources, 'out/stale/file': '', 'out/a.txt': 'old' });
  for (const dir of [one, two]) chmodSync(join(dir, 'src/run'), 0o755);
  const tools = scratch({ tool: 'outside the project' });
  const configure = (task) => {
    task.inputs.files(tools);
    task.doLast(shout).doLast(writeRichOutputs);
  };

  expect((await builder(one, configure)({ buildCache })).outcome).toBe('EXECUTED');
  const restored = await builder(two, configure)({ buildCache });

  expect(restored).toMatchObject({ outcome: 'FROM-CACHE', didWork: false, warnings: [] });
  expect(readFiles(join(two, 'out'))).toEqual(readFiles(join(one, 'out')));
  const modeOf = (name) => statSync(join(two, 'out', name)).mode & 0o777;
  expect(['run', 'empty', 'ünï/secret'].map(modeOf)).toEqual([0o755, 0o700, 0o600]);
  expect(readlinkSync(join(two, 'out/ünï/link'))).toBe('../a.txt');
  expect(existsSync(join(two, 'out/stale'))).toBe(false);
  expect(readdirSync(two).sort()).toEqual(['.slipway', 'out', 'src']);
});

test('a restored task is then up to date, and a rerun does not read the cache', async () => {
  const buildCache = new DirectoryBuildCache(scratch());
  await builder(scratch(sources))({ buildCache });

  const build = builder(scratch(sources));
  expect((await build({ buildCache })).outcome).toBe('FROM-CACHE');
  expect((await build({ buildCache })).outcome).toBe('UP-TO-DATE');
  expect((await build({ buildCache, rerun: true })).outcome).toBe('EXECUTED');
});

test.for([
  ['Too big to be worth it.', (task) => task.doLast(shout).outputs.doNotCacheIf(() => true, 'Too big to be worth it.')],
  ['a cacheIf condition is false', (task) => task.doLast(shout).outputs.cacheIf(() => false)],
  ['holds', (task) => task.doLast(shout).outputs.dir('.')],
  ['holds', (task) => task.doLast(shout).outputs.dir('src')],
  [
    "task ':other' writes to the same outputs",
    (task, project) => {
      project.tasks.register('other', (other) => other.outputs.file('out/other'));
      task.doLast(shout).dependsOn('other');
    },
  ],
  ['files that this run did not write', (task) => task.doLast(() => undefined)],
  [
    'an input changed while the task ran',
    (task) => task.doLast(shout).doLast(({ fs }) => fs.writeFile('src/a.txt', 'z')),
  ],
  ['points out of the outputs', (task) => task.doLast(shout).doLast(({ fs }) => fs.symlink('../src', 'out/up'))],
])('nothing is stored, and the log says why: %s', async ([why, configure]) => {
  const cacheDir = scratch();
  const log = [];
  const build = builder(scratch({ ...sources, 'out/left': '' }), configure);

  const result = await build({
    buildCache: new DirectoryBuildCache(cacheDir),
    onEvent: (event) => log.push(event.message),
  });

  expect(result.outcome).toBe('EXECUTED');
  expect(readdirSync(cacheDir)).toEqual([]);
  expect(log).toContainEqual(expect.stringContaining(why));
});

test('a task is cached only if it asks to be', async () => {
  const cacheDir = scratch();
  const project = new Project({ name: 'p', dir: scratch(sources) });
  project.tasks.register('work', (task) => task.doLast(shout).outputs.dir('out'));
  await project.run(['work'], { buildCache: new DirectoryBuildCache(cacheDir) });
  expect(readdirSync(cacheDir)).toEqual([]);
});

test('a folder that is declared as a file is not cached, and the warning says why', async () => {
  const project = memoryProject();
  project.tasks.register('a', (task) => {
    task.outputs.files('out').cacheIf(() => true);
    task.doLast(({ fs }) => fs.writeFile('out/a', ''));
  });
  const result = await settled(project.run(['a'], { buildCache: new DirectoryBuildCache('/cache') }));
  expect(result.resultOf('a').warnings).toEqual([expect.stringContaining('Use outputs.dir')]);
});

test('a restore does not replace a folder that stands where an output file goes', async () => {
  const project = memoryProject();
  const { fs } = project.world;
  const buildCache = new DirectoryBuildCache('/cache');
  project.tasks.register('a', (task) => {
    task.outputs.file('out').cacheIf(() => true);
    task.doLast((context) => context.fs.writeFile('out', ''));
  });
  await project.run(['a'], { buildCache });

  await fs.remove('/p/out');
  await fs.writeFile('/p/out/keep', 'mine');
  const result = await settled(project.run(['a'], { buildCache }));

  expect(result.outcomeOf('a')).toBe('FAILED');
  expect(await fs.readText('/p/out/keep')).toBe('mine');
});

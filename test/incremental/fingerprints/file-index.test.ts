// Each file is touched as seldom as can be, and no edit is missed for it.
import { setTimeout as sleep } from 'node:timers/promises';
import { Copy, Project, Sync, Tar, Zip } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { countingFileSystem } from '../../support/counting.js';
import { noise } from '../../support/file-tasks.js';
import { scratch } from '../../support/scratch.js';

const SOURCES = /src\/.*\.bin$/;
const FILES = { 'src/a.bin': noise(2e6), 'src/b.bin': noise(1e6, 2), 'src/sub/c.bin': noise(1e6, 3) };

test.each([Copy, Sync, Zip, Tar])('%o reads each source once, and looks at it before and after', async (type) => {
  const dir = scratch(FILES);
  await sleep(25);
  const { fs, reads, stats, reset } = countingFileSystem();
  const build = async () => {
    const project = new Project({ name: 'p', dir, adapters: { fs } });
    const task = project.tasks.create('work', type).from('src');
    if (type === Copy || type === Sync) task.into('build/out');
    return (await project.run(['work'])).outcomeOf('work');
  };

  expect(await build()).toBe('EXECUTED');
  expect([reads(SOURCES), stats(SOURCES)]).toEqual([3, 6]);

  reset();
  expect(await build()).toBe('UP-TO-DATE');
  expect([reads(SOURCES), stats(SOURCES)]).toEqual([0, 3]);
});

test('what a task wrote is hashed on its way, and not read back', async () => {
  const adapters = memoryAdapters();
  const { fs, reads } = countingFileSystem(adapters.fs);
  for (const [path, content] of Object.entries(FILES)) await fs.writeFile(`/p/${path}`, content);
  // The clock moves on with each reading of it.
  fs.touch = async (path) => {
    await adapters.clock.advance(1);
    await adapters.fs.touch(path);
  };

  const project = new Project({ name: 'p', dir: '/p', adapters: { ...adapters, fs } });
  project.tasks.create('sync', Sync).from('src').into('build/out');
  await project.run(['sync']);
  expect(reads(/build\/out/)).toBe(0);
  expect((await project.run(['sync'])).outcomeOf('sync')).toBe('UP-TO-DATE');
});

test.each([
  ['a source, just after it was read', '/p/src/a.txt'],
  ['a copy, just after it was written', '/p/build/out/a.txt'],
])('an edit of the same size in the same tick is seen: %s', async (_, path) => {
  const adapters = memoryAdapters();
  // A disk whose clock stands still.
  const frozen = async (stat) => (await stat) && { ...(await stat), mtimeMs: 5.5, ctimeMs: 5.5 };
  const { stat, lstat } = adapters.fs;
  const fs = { ...adapters.fs, stat: (file) => frozen(stat(file)), lstat: (file) => frozen(lstat(file)) };
  await fs.writeFile('/p/src/a.txt', 'one');
  const project = new Project({ name: 'p', dir: '/p', adapters: { ...adapters, fs } });
  project.tasks.create('sync', Sync).from('src').into('build/out');
  await project.run(['sync']);

  await fs.writeFile(path, 'two');
  expect((await project.run(['sync'])).outcomeOf('sync')).toBe('EXECUTED');
  expect(await fs.readText('/p/build/out/a.txt')).toBe(await fs.readText('/p/src/a.txt'));
});

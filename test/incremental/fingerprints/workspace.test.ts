import { renameSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Project } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { settled } from '../../support/runs.js';
import { readFiles, scratch, writeFiles } from '../../support/scratch.js';
import { builder } from '../builds.js';

const sources = { 'src/a.txt': 'a', 'src/b.txt': 'b' };

test('a touched file, and a checkout that was moved, stay up to date', async () => {
  const dir = join(scratch(), 'here');
  writeFiles(dir, sources);
  await builder(dir)();
  utimesSync(join(dir, 'src/a.txt'), 1, 1);
  writeFiles(dir, { 'src/b.txt': 'b', 'out/b.txt': 'B' });
  renameSync(dir, `${dir}2`);
  expect((await builder(`${dir}2`)()).outcome).toBe('UP-TO-DATE');
});

test('edits that keep the size and the time are seen, however fast they come', async () => {
  const dir = scratch(sources);
  const build = builder(dir);
  for (let round = 0; round < 100; round++) {
    writeFileSync(join(dir, 'src/a.txt'), `${round % 10}`);
    utimesSync(join(dir, 'src/a.txt'), 1000, 1000);
    await build();
    expect(readFiles(dir)['out/a.txt']).toBe(`${round % 10}`);
  }
});

test('where times are coarse, an edit within one tick is seen; once the tick has passed, no file is read', async () => {
  const adapters = memoryAdapters();
  const coarse = (read) => async (path) => {
    const stat = await read(path);
    return stat && { ...stat, ctimeMs: Math.floor(stat.ctimeMs / 2000) * 2000 };
  };
  const fs = { ...adapters.fs, stat: coarse(adapters.fs.stat), lstat: coarse(adapters.fs.lstat) };
  const build = builder('/p', undefined, { ...adapters, fs });
  for (const text of ['x', 'y']) {
    await adapters.fs.writeFile('/p/src/a', text);
    expect((await build()).outcome).toBe('EXECUTED');
  }

  adapters.clock.advance(10_000);
  expect((await build()).outcome).toBe('UP-TO-DATE');
  adapters.fs.injectErrors((operation) => (['readStream', 'writeFile'].includes(operation) ? 'EIO' : undefined));
  expect(await build()).toMatchObject({ outcome: 'UP-TO-DATE', warnings: [] });
});

test('a file name that is not UTF-8 is an error, not a file that goes unseen', async (context) => {
  if (process.platform !== 'linux') context.skip('needs a file system that takes any bytes as a name');
  const dir = scratch(sources);
  writeFileSync(Buffer.from(`${dir}/src/caf\xe9`, 'latin1'), '');
  const project = new Project({ name: 'p', dir });
  project.tasks.register('work', (task) => task.doLast(() => undefined).inputs.dir('src'));
  expect((await settled(project.run(['work']))).failures[0].message).toContain('is not valid UTF-8');
});

// A watch keeps its watchers, digests and records from one run to the next.
import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { nodeAdapters, Project } from 'slipway';
import { expect, onTestFinished, test } from 'vitest';
import { countingFileSystem } from '../support/counting.js';
import { readFiles, scratch, writeFiles } from '../support/scratch.js';

const NAMES = ['a', 'b', 'c'];

function projectIn(dir, fs = undefined) {
  const project = new Project({ name: 'p', dir, adapters: fs && { fs } });
  for (const name of NAMES) {
    project.tasks.register(name, (task) => {
      task.inputs.dir(`src/${name}`);
      task.outputs.file(`out/${name}`);
      task.doLast(async (context) => context.fs.writeFile(`out/${name}`, await context.fs.readFile(`src/${name}/x`)));
    });
  }
  return project;
}

/** Gives the folder of a project that is up to date, and a function that makes an edit and names the tasks that ran. */
async function watching(fs) {
  const dir = scratch(Object.fromEntries(NAMES.map((name) => [`src/${name}/x`, name])));
  await projectIn(dir).run(NAMES);
  await sleep(25);
  const controller = new AbortController();
  onTestFinished(() => controller.abort());
  const runs = projectIn(dir, fs).watch(NAMES, { signal: controller.signal });
  await runs.next();

  async function after(edit) {
    const next = runs.next();
    await edit();
    const { tasks } = (await next).value;
    return tasks.filter(({ outcome }) => outcome === 'EXECUTED').map(({ task }) => task.name);
  }
  return { dir, after };
}

test("an edit costs no reading of other tasks' files or records, and no new watcher for them", async () => {
  const { fs, reads, count, reset } = countingFileSystem();
  const { dir, after } = await watching(fs);
  await after(() => writeFiles(dir, { 'src/a/x': 'first' }));

  reset();
  expect(await after(() => writeFiles(dir, { 'src/a/x': 'second' }))).toEqual(['a']);
  expect(reads(/(src|out|history)\/[bc]/)).toBe(0);
  expect(count(['watch'], /src(\/[bc])?$/)).toBe(0);
});

test('an edit whose event was lost is found with the next one', async () => {
  const inner = nodeAdapters().fs;
  const fs = { ...inner, watch: (path, listener) => inner.watch(path, path.endsWith('/b') ? () => {} : listener) };
  const { dir, after } = await watching(fs);
  expect(await after(() => writeFiles(dir, { 'src/b/x': 'unheard', 'src/a/x': 'heard' }))).toEqual(['a', 'b']);
});

test('a record that another process has replaced is read again', async () => {
  const { dir, after } = await watching(undefined);
  writeFiles(dir, { 'src/b/x': 'built elsewhere' });
  await projectIn(dir).run(['b']);
  expect(await after(() => writeFiles(dir, { 'src/a/x': 'edited' }))).toEqual(['a']);
});

test('a kept watcher follows its path to a new folder, and then through a link', async () => {
  const { dir, after } = await watching(undefined);
  const folder = join(dir, 'src/a');
  await after(() => {
    rmSync(folder, { recursive: true });
    writeFiles(dir, { 'src/a/x': 'made anew' });
  });
  await after(() => writeFiles(dir, { 'src/a/x': 'edited', 'elsewhere/x': 'linked' }));
  await after(() => {
    rmSync(folder, { recursive: true });
    symlinkSync('../elsewhere', folder);
  });
  expect(await after(() => writeFiles(dir, { 'elsewhere/x': 'last' }))).toEqual(['a']);
  expect(readFiles(join(dir, 'out')).a).toBe('last');
});

import { existsSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Project, Sync, Task } from 'slipway';
import { expect, onTestFinished, test } from 'vitest';
import { shout } from '../incremental/builds.js';
import { memoryProject, nextTurn } from '../support/runs.js';
import { readFiles, scratch, writeFiles } from '../support/scratch.js';

/** Watches the task `work` of a project on the disk. `next` gives the next result, and `out` the outputs. */
function watching(files, configure, type = Task) {
  const dir = scratch(files);
  const project = new Project({ name: 'p', dir });
  project.tasks.register('work', type, (task) => configure(task, dir));
  const controller = new AbortController();
  const runs = project.watch(['work'], { signal: controller.signal });
  onTestFinished(() => controller.abort());
  return {
    dir,
    project,
    runs,
    controller,
    next: async () => (await runs.next()).value,
    out: () => readFiles(join(dir, 'out')),
  };
}

function shouting(task) {
  task.inputs.dir('src');
  task.outputs.dir('out');
  task.doLast(shout);
}

test('it reruns for edits, new files, saves by rename and a replaced folder', async () => {
  const { dir, next, out } = watching({ 'src/a': 'a' }, shouting);
  const saveByRename = (text) => {
    writeFiles(dir, { 'src/.a.swp': text });
    renameSync(join(dir, 'src/.a.swp'), join(dir, 'src/a'));
  };
  const replaceFolder = () => {
    renameSync(join(dir, 'src'), join(dir, 'old'));
    writeFiles(dir, { 'src/x': 'x' });
  };
  const steps = [
    [() => writeFiles(dir, { 'src/a': 'b' }), { a: 'B' }],
    [() => writeFiles(dir, { 'src/n': 'n' }), { a: 'B', n: 'N' }],
    [() => saveByRename('c'), { a: 'C', n: 'N' }],
    [() => saveByRename('d'), { a: 'D', n: 'N' }],
    [replaceFolder, { x: 'X' }],
    [() => writeFiles(dir, { 'src/x': 'y' }), { x: 'Y' }],
  ];

  await next();
  for (const [edit, expected] of steps) {
    const run = next();
    edit();
    expect((await run).outcomeOf('work')).toBe('EXECUTED');
    expect(out()).toEqual(expected);
  }
});

test('it survives failures, a missing input among them', async () => {
  const { dir, next } = watching({}, (task) =>
    task.configure(shouting).doLast(async ({ fs }) => expect(await fs.readText('out/a')).not.toBe('BAD')),
  );
  expect((await next()).failures[0].error.code).toBe('MISSING_INPUT');
  writeFiles(dir, { 'src/a': 'bad' });
  expect((await next()).outcomeOf('work')).toBe('FAILED');
  writeFiles(dir, { 'src/a': 'good' });
  expect((await next()).success).toBe(true);
});

test('it survives a whenReady hook that refuses the run', async () => {
  const { dir, project, next } = watching({}, shouting);
  project.whenReady(async () => project.adapters.fs.readdir(join(dir, 'src')));
  expect((await next()).failures[0].message).toContain('The run could not start: ENOENT');
  writeFiles(dir, { 'src/a': 'a' });
  expect((await next()).success).toBe(true);
});

test('a change during a run leads to another', async () => {
  let isFirstRun = true;
  const { next, out } = watching({ 'src/a': 'a' }, (task, dir) => {
    shouting(task);
    task.doLast(() => {
      if (isFirstRun) writeFiles(dir, { 'src/a': 'late' });
      isFirstRun = false;
    });
  });
  await next();
  await next();
  expect(out()).toEqual({ a: 'LATE' });
});

test("it sees new folders below a built-in task's sources, and the target of a link", async () => {
  const { dir, next, out } = watching(
    { 'src/a.md': 'a', 'far/away': 'one' },
    (sync) => sync.from('src').include('**/*.md').into('out'),
    Sync,
  );
  symlinkSync('../far/away', join(dir, 'src/link.md'));
  await next();
  for (const [path, copy, text] of [
    ['src/x/y/b.md', 'x/y/b.md', 'b'],
    ['src/x/y/b.md', 'x/y/b.md', 'c'],
    ['far/away', 'link.md', 'two'],
  ]) {
    writeFiles(dir, { [path]: text });
    await next();
    expect(out()[copy]).toBe(text);
  }

  rmSync(join(dir, 'src/x'), { recursive: true });
  await next();
  expect(Object.keys(out())).toEqual(['a.md', 'link.md']);
});

test('its own outputs, other files and an unchanged save start no run', async () => {
  const project = memoryProject();
  const { fs, clock } = project.world;
  await fs.writeFile('/p/src/a', 'a');
  project.tasks.register('work', (task) =>
    task.configure(shouting).inputs.property('text', (context) => context.fs.readText('note').catch(() => '')),
  );
  const runs = project.watch(['work']);
  await runs.next();

  const second = runs.next();
  for (const [path, text] of [
    ['other', ''],
    ['src/a', 'a'],
    ['out/a', 'A'],
    ['note', 'read by a property'],
  ]) {
    await fs.writeFile(`/p/${path}`, text);
    for (let round = 0; round < 5; round++) {
      await nextTurn();
      clock.advance(1000);
    }
  }
  expect((await second).value.resultOf('work').reasons).toEqual(["Input property 'text' changed."]);
  await runs.return();
});

const openWatches = () => process.getActiveResourcesInfo().filter((kind) => kind === 'FSEventWrap').length;

async function afterFirstRun() {
  const watch = watching({ 'src/a': 'a' }, shouting);
  await watch.next();
  expect(openWatches()).toBeGreaterThan(0);
  return watch;
}

test('no watch stays open once it is aborted while waiting', async () => {
  const { runs, controller } = await afterFirstRun();
  const waiting = runs.next();
  controller.abort();
  expect((await waiting).done).toBe(true);
  await expect.poll(openWatches).toBe(0);
});

test('no watch stays open once it is aborted between results', async () => {
  const { controller } = await afterFirstRun();
  controller.abort();
  await expect.poll(openWatches).toBe(0);
});

test('no watch stays open once it is left', async () => {
  const { runs } = await afterFirstRun();
  expect((await runs.return()).done).toBe(true);
  await expect.poll(openWatches).toBe(0);
});

test('a watch with nothing to watch says so', async () => {
  const { next } = watching({}, (task) => task.doLast(() => undefined));
  expect((await next()).success).toBe(true);
  await expect(next()).rejects.toMatchObject({ code: 'WATCH_FAILED' });
});

test('the inputs of a task that onlyIf skipped are watched', async () => {
  let isWanted = false;
  const { dir, next } = watching({ 'src/a.txt': 'a' }, (task) => shouting(task.onlyIf(() => isWanted)));
  expect((await next()).outcomeOf('work')).toBe('SKIPPED');
  isWanted = true;
  writeFiles(dir, { 'src/a.txt': 'b' });
  expect((await next()).outcomeOf('work')).toBe('EXECUTED');
});

test('it sees a source that lies beside generated files', async () => {
  const { dir, project, next, out } = watching(
    { style: 's', 'public/index': 'one' },
    (sync) => sync.from('public').into('out').dependsOn('css'),
    Sync,
  );
  project.tasks.register('css', (task) => {
    task.inputs.file('style');
    task.outputs.dir('public');
    task.doLast(({ fs }) => fs.writeFile('public/style.css', 'css'));
  });
  await next();
  writeFiles(dir, { 'public/index': 'two' });
  await next();
  expect(out()).toEqual({ index: 'two', 'style.css': 'css' });
});

test('it sees the target of a link come back', async () => {
  const { dir, next, out } = watching(
    { 'src/a': 'a', 'lib/dist/b': 'one' },
    (sync) => sync.from('src').into('out'),
    Sync,
  );
  symlinkSync('lib/dist', join(dir, 'current'));
  symlinkSync('../current', join(dir, 'src/lib'));
  await next();
  rmSync(join(dir, 'lib'), { recursive: true });
  expect((await next()).success).toBe(false);
  writeFiles(dir, { 'lib/dist/b': 'two' });
  await next();
  expect(out()).toEqual({ a: 'a', 'lib/b': 'two' });
});

test.for(['src/settings.json', 'unwatched.json'])(
  'it outlasts a setting that throws while %s has a typo',
  async (file) => {
    const { dir, next } = watching({ 'src/a': 'a', [file]: '"one"' }, (task, root) => {
      const output = () => `out/${JSON.parse(readFileSync(join(root, file), 'utf8'))}`;
      task.inputs.dir('src');
      task.outputs.file(output);
      task.doLast(({ fs }) => fs.writeFile(output(), ''));
    });
    await next();
    writeFiles(dir, { [file]: '"two', 'src/a': 'b' });
    expect((await next()).failures[0].error.name).toBe('SyntaxError');
    writeFiles(dir, { [file]: '"two"' });
    expect((await next()).success).toBe(true);
    expect(existsSync(join(dir, 'out/two'))).toBe(true);
  },
);

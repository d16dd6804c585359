import { chmodSync, existsSync, mkdirSync, renameSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { nodeAdapters, Project, Task, TaskGraph } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { memoryProject, settled } from '../support/runs.js';
import { readFiles, scratch, writeFiles } from '../support/scratch.js';
import { builder, shout } from './builds.js';

const sources = { 'src/a.txt': 'a', 'src/b.txt': 'b' };

test.for([
  ["Input file 'src/a.txt' changed.", (dir) => writeFiles(dir, { 'src/a.txt': 'z' })],
  ["Input file 'src/a.txt' changed.", (dir) => chmodSync(join(dir, 'src/a.txt'), 0o755)],
  ["Input file 'src/c.txt' was added.", (dir) => renameSync(join(dir, 'src/b.txt'), join(dir, 'src/c.txt'))],
  ["Input file 'src/b.txt' was removed.", (dir) => rmSync(join(dir, 'src/b.txt'))],
  ["Input folder 'src/empty' was added.", (dir) => mkdirSync(join(dir, 'src/empty'))],
  ["Input file 'src/loop' was added.", (dir) => symlinkSync('.', join(dir, 'src/loop'))],
  ["Output file 'out/a.txt' changed.", (dir) => writeFiles(dir, { 'out/a.txt': 'Z' })],
  ["Output file 'out/b.txt' was removed.", (dir) => rmSync(join(dir, 'out/b.txt'))],
  ["Output file 'out/stray' was added.", (dir) => writeFiles(dir, { 'out/stray': '' })],
  ["Output folder 'out' was removed.", (dir) => rmSync(join(dir, 'out'), { recursive: true })],
])('a task runs again, once, and says why: %s', async ([reason, change]) => {
  const dir = scratch(sources);
  const build = builder(dir);
  expect(await build()).toMatchObject({ outcome: 'EXECUTED', reasons: ['No earlier run is recorded.'] });
  change(dir);
  expect(await build()).toMatchObject({ outcome: 'EXECUTED', reasons: expect.arrayContaining([reason]) });
  expect(await build()).toMatchObject({ outcome: 'UP-TO-DATE', didWork: false });
});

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
  const build = builder('/p', undefined, {
    ...adapters,
    fs: { ...adapters.fs, stat: coarse(adapters.fs.stat), lstat: coarse(adapters.fs.lstat) },
  });
  for (const text of ['x', 'y']) {
    await adapters.fs.writeFile('/p/src/a', text);
    expect((await build()).outcome).toBe('EXECUTED');
  }
  adapters.clock.advance(10_000);
  expect((await build()).outcome).toBe('UP-TO-DATE');
  adapters.fs.injectErrors((operation) =>
    operation === 'readStream' || operation === 'writeFile' ? 'EIO' : undefined,
  );
  expect(await build()).toMatchObject({ outcome: 'UP-TO-DATE', warnings: [] });
});

test.for(['stays', 'is undone during the run', 'is undone after the run'])(
  'an edit while the task runs is seen, if it %s',
  async (fate) => {
    const dir = scratch(sources);
    utimesSync(join(dir, 'src/a.txt'), 1000, 1000);
    let isEditing = true;
    const edit = (text) => isEditing && writeFiles(dir, { 'src/a.txt': text });
    const build = builder(dir, (task) =>
      task
        .doLast(() => edit('z'))
        .doLast(shout)
        .doLast(() => fate.includes('during') && edit('a')),
    );
    await build();
    if (fate.includes('after')) edit('a');
    isEditing = false;
    expect((await build()).reasons).toEqual(["Input file 'src/a.txt' changed while the task last ran."]);
    expect((await build()).outcome).toBe('UP-TO-DATE');
  },
);

test('values, actions, the type and the order of files are inputs', async () => {
  const dir = scratch({ ...sources, x: '', y: '' });
  const reasonsWith = async ({ type = Task, value = 1, files = ['x', 'y'], action = shout }) => {
    const task = new type('work').doLast(action);
    task.inputs.files(files).property('level', async () => ({ value }));
    task.outputs.dir('out');
    return (await new TaskGraph([task]).execute({ dir })).resultOf(task).reasons;
  };
  const changes = [
    [{ value: '1' }, "Input property 'level' changed."],
    [{ files: ['y', 'x'] }, 'The order of the input files changed.'],
    [{ action: (context) => shout(context) }, 'The actions of the task changed.'],
    [{ type: class extends Task {} }, 'The type of the task changed.'],
  ];
  for (const [change, reason] of changes) {
    await reasonsWith({});
    expect(await reasonsWith(change)).toEqual([reason]);
  }
});

test('values that an action could tell apart differ, and others do not', async () => {
  const values = () => [
    undefined,
    null,
    0,
    -0,
    NaN,
    '',
    '0',
    0n,
    false,
    [],
    [undefined],
    [[]],
    {},
    { a: undefined },
    { a: 1, b: 2 },
    { b: 2, a: 1 },
    ['a,b'],
    ['a', 'b'],
    new Set([1]),
    [1],
    new Map([[1, 2]]),
    [[1, 2]],
    new Date(0),
    new Date(1),
    /a/,
    /a/i,
    new URL('file:///a'),
    Buffer.from('a'),
    Buffer.from('b'),
    '\ud800',
    '\ud801',
  ];
  const project = memoryProject();
  const task = project.tasks.create('work').doLast(() => undefined);
  task.outputs.file('out');
  const outcomeWith = async (value) => (
    task.inputs.property('v', value),
    (await project.run(['work'])).outcomeOf(task)
  );
  for (const [i, a] of values().entries()) {
    for (const [j, b] of values().entries()) {
      await outcomeWith(a);
      expect(await outcomeWith(b)).toBe(i === j ? 'UP-TO-DATE' : 'EXECUTED');
    }
  }
  await expect(outcomeWith({ list: [() => 1] })).rejects.toThrow("The input property 'v.list[0]' is a function");
  await expect(outcomeWith(project.files('a'))).rejects.toThrow('is an instance of FileCollection');
});

test.for([
  ['The rerun option is set.', (task) => task.doLast(shout), { rerun: true }],
  [
    'It asks a server.',
    (task) =>
      task
        .doLast(shout)
        .outputs.upToDateWhen(() => true)
        .upToDateWhen(async () => false, 'It asks a server.'),
  ],
  [expect.stringContaining('bound or built-in function'), (task) => task.doLast(shout.bind(null))],
])('work is forced: %s', async ([reason, configure, options]) => {
  const build = builder(scratch(sources), configure);
  await build();
  expect(await build(options)).toMatchObject({ outcome: 'EXECUTED', reasons: [reason] });
});

test('a task with no outputs always runs, and a required input must exist', async () => {
  const project = memoryProject();
  project.tasks.register('work', (task) => task.doLast(() => undefined).inputs.file('in'));
  await expect(project.run(['work'])).rejects.toThrow("The input file '/p/in' does not exist.");
  await project.world.fs.writeFile('/p/in', '');
  for (let round = 0; round < 2; round++) expect((await project.run(['work'])).outcomeOf('work')).toBe('EXECUTED');
});

test.for(['throws', 'returns early when cancelled'])('a task that %s is not up to date', async (how) => {
  const controller = new AbortController();
  let isBroken = false;
  const build = builder(scratch(sources), (task) =>
    task
      .doLast(shout)
      .doLast(() => isBroken && (how === 'throws' ? Promise.reject(new Error('red')) : controller.abort())),
  );
  await build();
  isBroken = true;
  await build({ rerun: true, signal: controller.signal });
  isBroken = false;
  expect((await build()).reasons).toEqual(['The last run did not succeed.']);
});

test('without sources, the outputs that the task wrote are removed, and nothing else', async () => {
  const dir = scratch({ ...sources, 'out/mine.txt': 'mine', 'elsewhere/x': 'keep' });
  const build = builder(dir, (task) =>
    task.doLast(({ fs }) => Promise.all(['a', 'deep/b', 'linked/x'].map((name) => fs.writeFile(`out/${name}`, '')))),
  );
  await build();
  rmSync(join(dir, 'src'), { recursive: true });
  rmSync(join(dir, 'out/linked'), { recursive: true });
  symlinkSync('../elsewhere', join(dir, 'out/linked'));
  expect((await build()).outcome).toBe('NO-SOURCE');
  expect([readFiles(join(dir, 'out')), existsSync(join(dir, 'out/deep')), readFiles(join(dir, 'elsewhere'))]).toEqual([
    { 'mine.txt': 'mine' },
    false,
    { x: 'keep' },
  ]);
});

test('an action can ask which inputs changed', async () => {
  const dir = scratch({ ...sources, 'src/same': '' });
  const seen = [];
  const at = (...names) => names.map((name) => join(dir, 'src', name));
  const build = builder(dir, (task) =>
    task.doLast(async (context) => seen.push(await context.inputChanges())).doLast(shout),
  );
  await build();
  writeFiles(dir, { 'src/a.txt': 'z', 'src/new/c': '' });
  rmSync(join(dir, 'src/b.txt'));
  await build();
  rmSync(join(dir, 'out/same'));
  await build();
  expect(seen).toEqual([
    { incremental: false, added: at('a.txt', 'b.txt', 'same'), changed: [], removed: [] },
    { incremental: true, added: at('new/c'), changed: at('a.txt'), removed: at('b.txt') },
    { incremental: false, added: at('a.txt', 'new/c', 'same'), changed: [], removed: [] },
  ]);
});

test('an output used as an input implies the dependency; read by its path alone, it gets a warning', async () => {
  const project = new Project({ name: 'p', dir: scratch(sources) });
  const make = project.tasks.register('make', (task) => task.doLast(shout).outputs.dir('out'));
  const reader = (name, source) =>
    project.tasks.create(name, (task) => task.doLast(() => undefined).inputs.files(source));
  reader('linked', make.outputFiles.matching({ include: ['a*'] }));
  reader('blind', 'out/a.txt');
  reader('above', '.');
  reader('ordered', 'out').mustRunAfter('linked');
  reader('filtered', project.files('.').matching({ include: ['src/**'] }));
  const result = await project.run(['linked', 'blind', 'above', 'ordered', 'filtered']);
  expect(result.tasks.map(({ task, warnings }) => [task.name, warnings.length])).toEqual([
    ['make', 0],
    ['linked', 0],
    ['blind', 1],
    ['above', 1],
    ['ordered', 0],
    ['filtered', 0],
  ]);
  expect(result.resultOf('blind').warnings[0]).toContain(
    "Task ':blind' reads 'out/a.txt', an output of task ':make', but has no relation to it.",
  );
});

test('tasks that share a folder, or whose input holds their output, come to rest', async () => {
  const dir = scratch(sources);
  const project = new Project({ name: 'p', dir });
  for (const name of ['a', 'b']) {
    project.tasks.register(name, (task) =>
      task
        .doLast(({ fs }) => fs.copyFile(`src/${name}.txt`, `out/${name}`))
        .configure(() => task.inputs.file(`src/${name}.txt`))
        .outputs.dir('out'),
    );
  }
  project.tasks.register('all', (task) =>
    task
      .dependsOn('a', 'b')
      .doLast(({ fs }) => fs.writeFile('build/all/list', ''))
      .configure(() => task.inputs.dir('.'))
      .outputs.file('build/all/list'),
  );
  const outcomes = async () => (await project.run(['all'])).tasks.map((task) => task.outcome);
  await outcomes();
  expect(await outcomes()).toEqual(['UP-TO-DATE', 'UP-TO-DATE', 'UP-TO-DATE']);
  writeFiles(dir, { 'src/b.txt': 'z' });
  expect(await outcomes()).toEqual(['UP-TO-DATE', 'EXECUTED', 'EXECUTED']);
  rmSync(join(dir, 'out/a'));
  expect(await outcomes()).toEqual(['EXECUTED', 'UP-TO-DATE', 'UP-TO-DATE']);
});

test('two runs of one task take turns, and the second finds the work done', async () => {
  const build = builder(scratch(sources), undefined, nodeAdapters());
  expect((await Promise.all([build(), build()])).map((result) => result.outcome).sort()).toEqual([
    'EXECUTED',
    'UP-TO-DATE',
  ]);
});

test('a file name that is not UTF-8 is an error, not a file that goes unseen', async (context) => {
  if (process.platform !== 'linux') context.skip('needs a file system that takes any bytes as a name');
  const dir = scratch(sources);
  writeFileSync(Buffer.from(`${dir}/src/caf\xe9`, 'latin1'), '');
  const project = new Project({ name: 'p', dir });
  project.tasks.register('work', (task) => task.doLast(() => undefined).inputs.dir('src'));
  expect((await settled(project.run(['work']))).failures[0].message).toContain('is not valid UTF-8');
});

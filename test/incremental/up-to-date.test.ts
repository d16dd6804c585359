import { chmodSync, mkdirSync, renameSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { nodeAdapters, Task, TaskGraph } from 'slipway';
import { expect, test } from 'vitest';
import { memoryProject } from '../support/runs.js';
import { scratch, writeFiles } from '../support/scratch.js';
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

test.for(['stays', 'is undone during the run', 'is undone after the run'])(
  'an edit while the task runs is seen, if it %s',
  async (fate) => {
    const dir = scratch(sources);
    utimesSync(join(dir, 'src/a.txt'), 1000, 1000);
    let isEditing = true;
    const edit = (text) => {
      if (isEditing) writeFiles(dir, { 'src/a.txt': text });
    };
    const build = builder(dir, (task) => {
      task.doLast(async (context) => {
        edit('z');
        await shout(context);
        if (fate === 'is undone during the run') edit('a');
      });
    });

    await build();
    if (fate === 'is undone after the run') edit('a');
    isEditing = false;

    expect((await build()).reasons).toEqual(["Input file 'src/a.txt' changed while the task last ran."]);
    expect((await build()).outcome).toBe('UP-TO-DATE');
  },
);

test('values, actions, the type and the order of files are inputs', async () => {
  const dir = scratch({ ...sources, x: '', y: '' });
  const reasonsWith = async ({ Type = Task, value = 1, files = ['x', 'y'], action = shout }) => {
    const task = new Type('work').doLast(action);
    task.inputs.files(files).property('level', async () => ({ value }));
    task.outputs.dir('out');
    const result = await new TaskGraph([task]).execute({ dir });
    return result.resultOf(task).reasons;
  };
  const changes = [
    [{ value: '1' }, "Input property 'level' changed."],
    [{ files: ['y', 'x'] }, 'The order of the input files changed.'],
    [{ action: (context) => shout(context) }, 'The actions of the task changed.'],
    [{ Type: class extends Task {} }, 'The type of the task changed.'],
  ];
  for (const [change, reason] of changes) {
    await reasonsWith({});
    expect(await reasonsWith(change)).toEqual([reason]);
  }
});

test.for([
  ['The rerun option is set.', (task) => task.doLast(shout), { rerun: true }],
  [
    'It asks a server.',
    (task) => {
      task.doLast(shout);
      task.outputs.upToDateWhen(() => true).upToDateWhen(async () => false, 'It asks a server.');
    },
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

test.for([
  ['throws', () => Promise.reject(new Error('red'))],
  ['returns early when cancelled', (controller) => controller.abort()],
])('a task that %s is not up to date', async ([, breakDown]) => {
  const controller = new AbortController();
  let isBroken = false;
  const build = builder(scratch(sources), (task) => {
    task.doLast(shout);
    task.doLast(async () => {
      if (isBroken) await breakDown(controller);
    });
  });
  await build();

  isBroken = true;
  await build({ rerun: true, signal: controller.signal });
  isBroken = false;
  expect((await build()).reasons).toEqual(['The last run did not succeed.']);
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

test('two runs of one task take turns, and the second finds the work done', async () => {
  const build = builder(scratch(sources), undefined, nodeAdapters());
  const results = await Promise.all([build(), build()]);
  expect(results.map((result) => result.outcome).sort()).toEqual(['EXECUTED', 'UP-TO-DATE']);
});

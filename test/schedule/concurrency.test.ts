import { Task, TaskGraph } from 'slipway';
import { expect, test } from 'vitest';
import { execute, gate, memoryProject, recorder } from '../support/runs.js';

const writing = (task, kind, path) => task.configure(() => task.outputs[kind](path));

test('every slot is used, and no more', async () => {
  const { log, task } = recorder();
  await execute([task('a'), task('b'), task('c'), task('d')], { concurrency: 3 });
  expect(log.slice(0, 4)).toEqual(['+a', '+b', '+c', '-a']);
});

test('shouldRunAfter does not hold back a task that has a free slot', async () => {
  const { log, task } = recorder();
  const first = task('first');
  await execute([task('second').shouldRunAfter(first), first], { concurrency: 2 });
  expect(log.slice(0, 2)).toEqual(['+first', '+second']);
});

test.for([
  ['dir', 'out', 'dir', 'out'],
  ['dir', 'out', 'file', 'out/x/y'],
  ['file', 'out/x/y', 'dir', 'out'],
  ['file', 'out/x', 'file', './out/../out/x'],
])('outputs %s %s and %s %s never overlap in time', async ([kindA, a, kindB, b]) => {
  const { log, task } = recorder();
  await execute([writing(task('a'), kindA, a), writing(task('b'), kindB, b)], { concurrency: 8 });
  expect(log).toEqual(['+a', '-a', '+b', '-b']);
});

test('outputs side by side do', async () => {
  const [a, b] = [gate(), gate()];
  const first = new Task('a').doLast(() => (a.open(), b.opened));
  const second = new Task('b').doLast(() => (b.open(), a.opened));
  expect(
    (await execute([writing(first, 'dir', 'out/a'), writing(second, 'dir', 'out/ab')], { concurrency: 2 })).success,
  ).toBe(true);
});

test('a task that waits for a resource takes no slot', async () => {
  const { log, task } = recorder();
  await execute([task('a').usesResource('port'), task('b').usesResource('port'), task('c')], { concurrency: 2 });
  expect(log.slice(0, 2)).toEqual(['+a', '+c']);
  expect(log.indexOf('+b')).toBeGreaterThan(log.indexOf('-a'));
});

test('hooks and events come in order, and a dry run has no effect', async () => {
  const log = [];
  const work = new Task('work').doLast(({ progress }) => progress('half', { done: 1, total: 2 }));
  const graph = new TaskGraph([work])
    .beforeTask(async (task) => log.push(`before ${task.name}`))
    .afterTask(async ({ outcome }) => log.push(`after ${outcome}`));
  const onEvent = (event) => log.push(event.type);
  await graph.execute({ onEvent });
  expect(log.splice(0)).toEqual([
    'run-started',
    'task-started',
    'before work',
    'progress',
    'task-finished',
    'after EXECUTED',
    'run-finished',
  ]);
  expect((await graph.execute({ onEvent, dryRun: true })).resultOf(work)).toMatchObject({
    outcome: 'SKIPPED',
    reasons: ['This is a dry run.'],
  });
  expect(log).toEqual(['run-started', 'task-started', 'task-finished', 'run-finished']);
});

test('a long run of tasks that never wait lets the event loop turn', async () => {
  const controller = new AbortController();
  const tasks = Array.from({ length: 50_000 }, (_, i) =>
    new Task(`t${i}`).doLast(() => i === 0 && setImmediate(() => controller.abort())),
  );
  expect((await execute(tasks, { signal: controller.signal })).notReached.length).toBeGreaterThan(0);
});

test('two projects run at once without touching each other', async () => {
  const gates = [gate(), gate()];
  const runs = [0, 1].map(async (id) => {
    const project = memoryProject();
    const messages = [];
    project.tasks.register('write', (task) =>
      task
        .usesResource('port')
        .doLast(async ({ fs, logger }) => {
          gates[id].open();
          await gates[1 - id].opened;
          logger.quiet(`from ${id}`);
          await fs.writeFile('out', `${id}`);
        })
        .outputs.file('out'),
    );
    await project.run(['write'], {
      concurrency: 2,
      onEvent: (event) => event.type === 'log' && messages.push(event.message),
    });
    return [messages, await project.world.fs.readText('/p/out')];
  });
  expect(await Promise.all(runs)).toEqual([
    [['from 0'], '0'],
    [['from 1'], '1'],
  ]);
});

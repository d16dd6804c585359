import { Task, TaskGraph } from 'slipway';
import { expect, test } from 'vitest';
import { execute, gate, memoryProject } from '../support/runs.js';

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
  const tasks = Array.from({ length: 50_000 }, (_, index) => new Task(`t${index}`).doLast(() => undefined));
  tasks[0].doLast(() => {
    setImmediate(() => controller.abort());
  });
  expect((await execute(tasks, { signal: controller.signal })).notReached.length).toBeGreaterThan(0);
});

test('two projects run at once without touching each other', async () => {
  const gates = [gate(), gate()];
  const runs = [0, 1].map(async (id) => {
    const project = memoryProject();
    const messages = [];
    project.tasks.register('write', (task) => {
      task.usesResource('port');
      task.outputs.file('out');
      task.doLast(async ({ fs, logger }) => {
        gates[id].open();
        await gates[1 - id].opened;
        logger.quiet(`from ${id}`);
        await fs.writeFile('out', `${id}`);
      });
    });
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

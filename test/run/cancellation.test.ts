import { getEventListeners } from 'node:events';
import { Task, TaskGraph } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { aborted, execute, gate, nextTurn } from '../support/runs.js';

test.for([
  ['success', undefined],
  ['failure', 'red'],
  ['time-out', 'The task timed out after 1000 ms.'],
  ['cancellation', 'enough'],
])('start a server, test, always stop it: %s', async ([ending, message]) => {
  const adapters = memoryAdapters();
  const controller = new AbortController();
  const log = [];
  const start = new Task('start').doLast(() => log.push('start'));
  const check = new Task('check').dependsOn(start).doLast(async ({ signal }) => {
    if (ending === 'failure') throw new Error('red');
    if (ending === 'time-out') return new Promise(() => adapters.clock.advance(60_000));
    if (ending === 'cancellation') controller.abort(new Error('enough'));
    signal.throwIfAborted();
  });
  check.timeoutMs = 1000;
  const collect = new Task('collect').doLast(({ signal }) => log.push(`collect ${signal.aborted}`));
  const stop = new Task('stop')
    .dependsOn(collect)
    .mustRunAfter(check)
    .doLast(({ signal }) => log.push(`stop ${signal.aborted}`));
  start.finalizedBy(stop);

  const result = await execute([check], { adapters, signal: controller.signal });

  expect(log).toEqual(['start', 'collect false', 'stop false']);
  expect(result.resultOf(check).error?.message).toBe(message);
  expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
});

test('a cancellation aborts a task even if its finalizer depends on it', async () => {
  const controller = new AbortController();
  const check = new Task('check').doLast(({ signal }) => {
    controller.abort('stop');
    return aborted(signal);
  });
  check.doLast(() => expect.unreachable());
  check.finalizedBy(new Task('report').dependsOn(check));
  const error = await new TaskGraph([check]).execute({ signal: controller.signal }).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'BUILD_CANCELLED', cause: 'stop' });
  expect([error.result.outcomeOf('check'), error.result.outcomeOf('report')]).toEqual(['FAILED', undefined]);
});

test('a cancellation does not abort a finalizer that is running', async () => {
  const controller = new AbortController();
  const tidy = new Task('tidy').doLast(({ signal }) => {
    controller.abort();
    signal.throwIfAborted();
  });
  const result = await execute([new Task('work').finalizedBy(tidy)], { signal: controller.signal });
  expect([result.cancelled, result.outcomeOf(tidy)]).toEqual([true, 'EXECUTED']);
});

test('a signal that is aborted already runs nothing', async () => {
  const result = await execute([new Task('a').finalizedBy(new Task('b'))], { signal: AbortSignal.abort() });
  expect(result).toMatchObject({ cancelled: true, tasks: [] });
});

test('a timed-out task runs no further action, and is heard no more', async () => {
  const adapters = memoryAdapters();
  const release = gate();
  const events = [];
  const task = new Task('slow')
    .doLast(async ({ logger }) => {
      adapters.clock.advance(1000);
      await release.opened;
      logger.quiet('late');
    })
    .doLast(() => events.push('second action'));
  task.timeoutMs = 10;
  const result = await execute([task], { adapters, onEvent: (event) => events.push(event.type) });
  release.open();
  await nextTurn();
  expect(result.resultOf(task).error.code).toBe('TASK_TIMED_OUT');
  expect(events).toEqual(['run-started', 'task-started', 'task-finished', 'run-finished']);
});

test('an action that holds the thread past its time fails', async () => {
  let now = 0;
  const task = new Task('busy').doLast(() => {
    now += 11;
  });
  task.timeoutMs = 10;
  const clock = { now: () => now, setTimer: () => () => undefined };
  const result = await execute([task], { adapters: { clock } });
  expect(result.resultOf(task)).toMatchObject({ outcome: 'FAILED', durationMs: 11, error: { code: 'TASK_TIMED_OUT' } });
});

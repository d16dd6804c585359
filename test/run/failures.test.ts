import { getEventListeners } from 'node:events';
import { BuildError, SlipwayError, Task, TaskGraph } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { aborted, execute, gate, nextTurn, recorder, settled } from '../support/runs.js';

const failing = (name, thrown = new Error(`${name} broke`)) => new Task(name).doLast(() => Promise.reject(thrown));

test('a BuildError holds every failure and the whole result', async () => {
  const cause = new Error('no disk');
  const a = new Task('a').doLast('save', () => Promise.reject(cause));
  const blocked = new Task('blocked').dependsOn(a);
  const error = await new TaskGraph([blocked, failing('b')])
    .execute({ continueOnFailure: true })
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(BuildError);
  expect(error).toBeInstanceOf(SlipwayError);
  expect(error).toMatchObject({
    code: 'BUILD_FAILED',
    cause,
    message: "The run had 2 failures.\nTask ':a' failed in action 'save': no disk\nTask ':b' failed: b broke",
  });
  expect(error.result).toMatchObject({ success: false, cancelled: false, notReached: [blocked] });
  expect([error.result.outcomeOf(blocked), error.result.resultOf(a).error]).toEqual([undefined, cause]);
});

test.for([['text'], [undefined], [null], [{ code: 7 }], [Symbol('s')], [Object.create(null)], [10n]])(
  'a thrown %o is kept as the cause',
  async ([thrown]) => {
    const result = await execute([
      new Task('odd').doLast(() => {
        throw thrown;
      }),
    ]);
    expect(result.failures).toHaveLength(1);
    expect(result.failures[0].error).toMatchObject({ code: 'NON_ERROR_THROWN' });
    expect(result.failures[0].error.cause).toBe(thrown);
  },
);

test('after a failure, running tasks settle and nothing new starts', async () => {
  const { log, task } = recorder();
  const result = await execute([failing('bad'), task('slow'), task('never')], { concurrency: 2 });
  expect([log, result.outcomeOf('slow'), result.outcomeOf('never')]).toEqual([
    ['+slow', '-slow'],
    'EXECUTED',
    undefined,
  ]);
});

test.for(['run-started', 'task-started', 'log', 'task-finished', 'run-finished'])(
  'a listener that throws on %s loses no failure',
  async (type) => {
    const throwing = (event) => {
      if (event.type === type) throw new Error('deaf');
    };
    for (const onEvent of [throwing, async (event) => throwing(event)]) {
      const talker = new Task('talker').doLast(({ logger }) => logger.info('hello'));
      const result = await execute([talker, failing('bad')], { onEvent });
      expect(result.failures.map((failure) => failure.message).sort()).toEqual([
        "Task ':bad' failed: bad broke",
        `The onEvent listener failed on '${type}': deaf`,
      ]);
      expect(result.outcomeOf(talker)).toBe('EXECUTED');
    }
  },
);

test('a hook that throws fails the run, and finalizers still run', async () => {
  const { log, task } = recorder();
  const graph = new TaskGraph([task('work').finalizedBy(task('tidy')), task('next')]);
  graph.beforeTask(({ name }) => name === 'work' && Promise.reject(new Error('before')));
  graph.afterTask(({ task: { name } }) => name === 'work' && Promise.reject(new Error('after')));
  const result = await settled(graph.execute());
  expect(result.failures.map((failure) => failure.message)).toEqual([
    "Task ':work' failed: before",
    "An afterTask hook failed for task ':work': after",
  ]);
  expect(log).toEqual(['+tidy', '-tidy']);
});

test.for(['success', 'failure', 'time-out', 'cancellation'])(
  'start a server, test, always stop it: %s',
  async (ending) => {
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
    expect(result.resultOf(check).error?.message).toBe(
      { failure: 'red', 'time-out': 'The task timed out after 1000 ms.', cancellation: 'enough' }[ending],
    );
    expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
  },
);

test('a cancellation aborts a task even if its finalizer depends on it', async () => {
  const controller = new AbortController();
  const check = new Task('check')
    .doLast(({ signal }) => (controller.abort('stop'), aborted(signal)))
    .doLast(() => expect.unreachable());
  check.finalizedBy(new Task('report').dependsOn(check));
  const error = await new TaskGraph([check]).execute({ signal: controller.signal }).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'BUILD_CANCELLED', cause: 'stop' });
  expect([error.result.outcomeOf('check'), error.result.outcomeOf('report')]).toEqual(['FAILED', undefined]);
});

test('a cancellation does not abort a finalizer that is running', async () => {
  const controller = new AbortController();
  const tidy = new Task('tidy').doLast(({ signal }) => (controller.abort(), signal.throwIfAborted()));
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
  const task = new Task('busy').doLast(() => (now += 11));
  task.timeoutMs = 10;
  const result = await execute([task], { adapters: { clock: { now: () => now, setTimer: () => () => undefined } } });
  expect(result.resultOf(task)).toMatchObject({ outcome: 'FAILED', durationMs: 11, error: { code: 'TASK_TIMED_OUT' } });
});

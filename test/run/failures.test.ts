import { BuildError, SlipwayError, Task, TaskGraph } from 'slipway';
import { expect, test } from 'vitest';
import { execute, recorder, settled } from '../support/runs.js';

const failing = (name) => new Task(name).doLast(() => Promise.reject(new Error(`${name} broke`)));

test('a BuildError holds every failure and the whole result', async () => {
  const cause = new Error('no disk');
  const a = new Task('a').doLast('save', () => Promise.reject(cause));
  const blocked = new Task('blocked').dependsOn(a);
  const graph = new TaskGraph([blocked, failing('b')]);

  const error = await graph.execute({ continueOnFailure: true }).catch((thrown) => thrown);

  expect(error).toBeInstanceOf(BuildError);
  expect(error).toBeInstanceOf(SlipwayError);
  expect(error).toMatchObject({
    code: 'BUILD_FAILED',
    cause,
    message: "The run had 2 failures.\nTask ':a' failed in action 'save': no disk\nTask ':b' failed: b broke",
  });
  expect(error.result).toMatchObject({ success: false, cancelled: false, notReached: [blocked] });
  expect(error.result.outcomeOf(blocked)).toBeUndefined();
  expect(error.result.resultOf(a).error).toBe(cause);
});

test.for([['text'], [undefined], [null], [{ code: 7 }], [Symbol('s')], [Object.create(null)], [10n]])(
  'a thrown %o is kept as the cause',
  async ([thrown]) => {
    const task = new Task('odd').doLast(() => {
      throw thrown;
    });
    const result = await execute([task]);
    expect(result.failures).toHaveLength(1);
    expect(result.failures[0].error).toMatchObject({ code: 'NON_ERROR_THROWN' });
    expect(result.failures[0].error.cause).toBe(thrown);
  },
);

test('after a failure, running tasks settle and nothing new starts', async () => {
  const { log, task } = recorder();
  const result = await execute([failing('bad'), task('slow'), task('never')], { concurrency: 2 });
  expect(log).toEqual(['+slow', '-slow']);
  expect(result.outcomeOf('slow')).toBe('EXECUTED');
  expect(result.outcomeOf('never')).toBeUndefined();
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

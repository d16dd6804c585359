import { Task } from 'slipway';
import { expect, test } from 'vitest';
import { aborted, execute, nextTurn } from '../support/runs.js';

const failing = () => new Task('lint').doLast(() => nextTurn().then(() => Promise.reject(new Error('red'))));

test('the first failure aborts the running tasks, and is the one reported', async () => {
  const slow = new Task('slow').doLast(({ signal }) => aborted(signal).then(() => signal.throwIfAborted()));
  const tidy = new Task('tidy').doLast(({ signal }) => signal.throwIfAborted());

  const result = await execute([slow.finalizedBy(tidy), failing()], { concurrency: 2, abortOnFailure: true });

  expect(result).toMatchObject({ cancelled: false, failures: [{ message: "Task ':lint' failed: red" }] });
  expect(result.resultOf(slow).error).toMatchObject({ code: 'TASK_ABORTED', cause: { message: 'red' } });
  expect(result.outcomeOf(tidy)).toBe('EXECUTED');
});

test('a running finalizer is spared, and its own failure counts', async () => {
  const tidy = new Task('tidy').doLast(async ({ signal }) => {
    for (let turn = 0; turn < 10; turn++) await nextTurn();
    throw new Error(`aborted: ${signal.aborted}`);
  });
  const tasks = [new Task('work').finalizedBy(tidy), failing()];
  const { failures } = await execute(tasks, { concurrency: 2, abortOnFailure: true });
  expect(failures.map(({ error }) => error.message)).toEqual(['red', 'aborted: false']);
});

test('it does not go with continueOnFailure', async () => {
  await expect(execute([], { abortOnFailure: true, continueOnFailure: true })).rejects.toThrow(
    'abortOnFailure must be',
  );
});

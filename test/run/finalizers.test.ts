import { Task } from 'slipway';
import { expect, test } from 'vitest';
import { execute, gate, nextTurn } from '../support/runs.js';

const working = (name) => new Task(name).doLast(nextTurn);
const failing = (name) => new Task(name).doLast(() => Promise.reject(new Error('red')));

test('a cancellation spares a dependency that started before the finalizer was owed', async () => {
  const controller = new AbortController();
  const cancelled = gate();
  const login = new Task('login').doLast(({ signal }) => cancelled.opened.then(() => signal.throwIfAborted()));
  const stop = working('stop').dependsOn(working('token').dependsOn(login));
  const start = new Task('start').finalizedBy(stop).doLast(() => cancelled.open(controller.abort()));
  const result = await execute([login, start], { concurrency: 2, signal: controller.signal });
  expect(result.outcomeOf(stop)).toBe('EXECUTED');
});

test.for([
  [1, ['test', 'lint']],
  [1, ['lint', 'test']],
  [3, ['test', 'lint']],
  [3, ['lint', 'test']],
])('going on after a failure runs what an owed finalizer needs (%#)', async ([concurrency, request]) => {
  const lint = failing('lint');
  const report = working('report').dependsOn(lint, working('logs').dependsOn(working('fetch')));
  const tasks = { lint, test: working('test').dependsOn(working('compile')).finalizedBy(report) };
  const requested = request.map((name) => tasks[name]);
  const result = await execute(requested, { concurrency, continueOnFailure: true });
  expect(result.notReached).toEqual([report]);
});

test('a finalizer that cannot run says why, unless it was never owed', async () => {
  const stop = working('stop').dependsOn(working('token').dependsOn(failing('login')));
  const never = working('never').dependsOn(stop).finalizedBy(working('afterNever'));
  const warnings = [];
  const onEvent = (event) => event.level === 'warn' && warnings.push(event.message);

  const result = await execute([working('start').finalizedBy(stop), never], { onEvent });

  expect(warnings).toEqual([
    "The finalizer ':stop' of task ':start' did not run, because its dependency ':login' failed.",
  ]);
  expect(result.resultOf('start').warnings).toEqual(warnings);
});

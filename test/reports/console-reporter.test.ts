import { consoleReporter, Task } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { execute, nextTurn } from '../support/runs.js';

async function report(tasks, { level = undefined, variables = {}, terminal = {}, ...options } = {}) {
  const adapters = memoryAdapters();
  Object.assign(adapters.environment.variables, variables);
  Object.assign(adapters.environment.terminal, terminal);
  await execute(tasks, { adapters, onEvent: consoleReporter({ level, adapters }), ...options });
  return adapters.environment.terminal.text;
}

/** What a terminal shows in the end. Text that follows a full line starts a new one. */
function screenOf(text) {
  const lines = text.split('\n').slice(0, -1);
  return lines.flatMap((line) => {
    const rows = [];
    for (const afterErasing of line.split('\r\x1b[K')) {
      rows.pop();
      rows.push(...afterErasing.split(/.\[999C (?=.)/));
    }
    return rows;
  });
}

function mixed() {
  const talk = new Task('talk').doLast(({ logger, clock, progress }) => {
    logger.info('detail');
    logger.lifecycle('hello');
    progress('fetching a very long name', { done: 1, total: 4 });
    clock.advance(1500);
  });
  const broken = new Task('broken').doLast(async ({ logger }) => {
    logger.error('oh no');
    throw new Error('boom');
  });
  return [talk, new Task('idle'), broken, new Task('never')];
}

test('it prints plain lines and a summary where there is no terminal', async () => {
  expect(await report(mixed())).toBe(`> Task :talk
hello
> Task :idle UP-TO-DATE
> Task :broken
oh no
> Task :broken FAILED

Task ':broken' failed: boom

BUILD FAILED in 1.5 s
4 tasks: 1 executed, 1 up to date, 1 failed, 1 not reached
`);
});

test('the level chooses what is shown', async () => {
  expect(await report(mixed(), { level: 'info' })).toContain(
    '> Task :talk\ndetail\nhello\n  The task declares no outputs.\n',
  );
  expect(await report(mixed().slice(0, 2), { level: 'quiet' })).toBe('');
  expect(await report(mixed(), { level: 'quiet' })).toMatch(/^oh no\n\nTask ':broken' failed: boom\n/);
  expect(() => consoleReporter({ level: 'loud' })).toThrow('level must be one of');
});

test('the output of tasks that run at once is kept apart', async () => {
  const talker = (name, lines) =>
    new Task(name).doLast(async ({ logger }) => {
      for (let line = 1; line <= lines; line++) await nextTurn().then(() => logger.quiet(`${name}${line}`));
    });
  expect(await report([talker('a', 2), talker('b', 4)], { concurrency: 2 })).toMatch(
    /^> Task :a\na1\na2\n> Task :b\nb1\nb2\nb3\nb4\n\nBUILD SUCCESSFUL/,
  );
});

test('on a terminal, progress is drawn within its width and then erased', async () => {
  const text = await report(mixed(), { terminal: { isTTY: true, columns: 34 }, variables: { NO_COLOR: '1' } });
  expect(text).toContain('[          ] 0/4 > :talk 25% fetc\x1b');
  expect(screenOf(text)).toEqual([
    '> Task :talk',
    'hello',
    '> Task :broken',
    'oh no',
    '> Task :broken FAILED',
    '',
    "Task ':broken' failed: boom",
    '',
    'BUILD FAILED in 1.5 s',
    expect.stringContaining('4 tasks'),
  ]);
});

test('colour is for terminals without NO_COLOR, and a dumb one gets plain lines', async () => {
  const terminal = { isTTY: true };
  expect(await report(mixed(), { terminal })).toContain('\x1b[31mBUILD FAILED');
  expect(await report(mixed(), { terminal, variables: { NO_COLOR: '1' } })).not.toContain('\x1b[0m');
  expect(await report(mixed(), { terminal, variables: { TERM: 'dumb' } })).toBe(await report(mixed()));
});

test('progress never erases what an action prints by itself', async () => {
  const noisy = new Task('noisy').doLast(({ environment }) => environment.terminal.write('one\ntwo\n'));
  const text = await report([noisy], { terminal: { isTTY: true }, variables: { NO_COLOR: '1' } });
  expect(screenOf(text).slice(0, 3)).toEqual([expect.stringContaining('0/1 > :noisy'), 'one', 'two']);
});

test('what is no event is refused', () => {
  expect(() => consoleReporter({ adapters: memoryAdapters() })()).toThrow('must be an event of a run');
});

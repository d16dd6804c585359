import { consoleReporter, Exec, Task } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { execute, nextTurn } from '../support/runs.js';

async function report(tasks, { level, output, variables = {}, terminal = {}, ...options } = {}) {
  const adapters = memoryAdapters();
  Object.assign(adapters.environment.variables, variables);
  Object.assign(adapters.environment.terminal, terminal);
  await execute(tasks, { adapters, onEvent: consoleReporter({ level, output, adapters }), ...options });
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

/** Speaks, lets time pass, and notes what the terminal shows while it still runs. */
function lingering(name, seen, { speaks = true } = {}) {
  return new Task(name).doLast(async ({ logger, clock, environment }) => {
    if (speaks) logger.quiet(`${name} is up\nand well`);
    for (let turn = 0; turn < 5; turn++) await nextTurn();
    clock.advance(1000);
    seen.push(environment.terminal.text);
  });
}

test('a second long-running task is heard while the first goes on', async () => {
  const seen = [];
  await report([lingering('api', seen), lingering('web', seen)], { concurrency: 2 });
  expect(seen[0]).toBe('> Task :api\napi is up\nand well\n> Task :web\nweb is up\nand well\n');
});

test('off a terminal, a slow task is named before it ends, and once', async () => {
  const seen = [];
  const text = await report([lingering('slow', seen, { speaks: false })]);
  expect([seen[0], text.match(/:slow/g).length]).toEqual(['> Task :slow\n', 1]);
});

test('prefixed output interleaves lines below the names of their tasks', async () => {
  const tasks = [lingering('api', []), lingering('web', []), ...mixed().slice(1, 3)];
  const lines = (await report(tasks, { output: 'prefixed', concurrency: 2 })).split('\n');
  expect(lines.slice(0, 7)).toEqual([
    '[:api] api is up',
    '[:api] and well',
    '[:web] web is up',
    '[:web] and well',
    '> Task :idle UP-TO-DATE',
    '[:broken] oh no',
    '> Task :broken FAILED',
  ]);
  expect(() => consoleReporter({ output: 'mixed' })).toThrow("output must be 'grouped' or 'prefixed'");
});

test('nothing is written while a program has the terminal, and nothing is lost', async () => {
  let during;
  async function prompt({ terminal }) {
    terminal.write('Password: ');
    for (let turn = 0; turn < 20; turn++) await nextTurn();
    during = terminal.text;
  }
  const ask = Object.assign(new Exec('ask'), { executable: 'ask', inheritStdio: true });
  ask.doFirst(({ processes, environment }) => processes.define('ask', () => prompt(environment)));
  const other = new Task('other').doLast(async ({ logger, environment }) => {
    while (!environment.terminal.text.includes('Password')) await nextTurn();
    logger.quiet('meanwhile');
  });

  const text = await report([ask, other], { concurrency: 2, terminal: { isTTY: true }, variables: { NO_COLOR: '1' } });

  expect(during).toMatch(/> Task :ask\nPassword: $/);
  expect(screenOf(text).slice(0, 4)).toEqual(['> Task :ask', 'Password: ', '> Task :other', 'meanwhile']);
});

test('a failure shows its causes and parts, and at debug their stacks', async () => {
  function upload() {
    const error = new TypeError('fetch failed');
    error.cause = new AggregateError([new Error('IPv6 refused'), new Error('IPv4 refused', { cause: error })]);
    throw error;
  }
  const tasks = [new Task('publish').doLast(upload)];
  const plain = await report(tasks);
  expect(plain).toContain('failed: fetch failed\n  Including: IPv6 refused\n  Including: IPv4 refused\n\nBUILD');
  expect(await report(tasks, { level: 'debug' })).toMatch(/fetch failed\n {4}at upload [^]*Caused by: AggregateError/);
});

test('FORCE_COLOR turns colour on anywhere, and off if it is 0', async () => {
  const forced = await report(mixed(), { variables: { FORCE_COLOR: '1', NO_COLOR: '1' } });
  expect([forced.includes('\x1b[31mBUILD FAILED'), forced.includes('\x1b[K')]).toEqual([true, false]);
  expect(await report(mixed(), { terminal: { isTTY: true }, variables: { FORCE_COLOR: '0' } })).not.toContain(
    '\x1b[0m',
  );
});

test('a cancelled task does not read as a failure, but an earlier failure does', async () => {
  const controller = new AbortController();
  const slow = new Task('slow').doLast(({ signal }) => {
    controller.abort();
    signal.throwIfAborted();
  });
  const text = await report([mixed()[2], slow], { signal: controller.signal, continueOnFailure: true });
  expect(text).toMatch(
    /:slow CANCELLED\n\nTask ':broken' failed: boom\n\nBUILD CANCELLED.*\n.*1 failed, 1 cancelled\n$/,
  );
});

test('outside text keeps its colours at most, and cannot pass for the summary', async () => {
  const name = 'a\x1b[2J\x1b]0;title\x07\x1b[32mb\x9b\u202e\b\nBUILD SUCCESSFUL';
  const task = new Task('read').doLast(({ logger }) => {
    logger.quiet(name.split('\n')[0]);
    throw new Error(`cannot open ${name}`);
  });
  const safe = 'ab\uFFFD\uFFFD\uFFFD';
  expect(await report([task])).toContain(
    `${safe}\n> Task :read FAILED\n\nTask ':read' failed: cannot open ${safe}\n  BUILD`,
  );
  expect(await report([task], { variables: { FORCE_COLOR: '1' } })).toContain(
    '\na\x1b[32mb\uFFFD\uFFFD\uFFFD\x1b[0m\n',
  );
});

import { Task } from 'slipway';
import { expect, test } from 'vitest';
import { execute, gate, recorder } from '../support/runs.js';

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
])('outputs %s %s and %s %s never overlap in time', async ([kindA, pathA, kindB, pathB]) => {
  const { log, task } = recorder();
  await execute([writing(task('a'), kindA, pathA), writing(task('b'), kindB, pathB)], { concurrency: 8 });
  expect(log).toEqual(['+a', '-a', '+b', '-b']);
});

test('outputs side by side do not keep tasks apart', async () => {
  const [gateOfA, gateOfB] = [gate(), gate()];
  const meet = (own, other) => () => {
    own.open();
    return other.opened;
  };
  const a = writing(new Task('a'), 'dir', 'out/a').doLast(meet(gateOfA, gateOfB));
  const b = writing(new Task('b'), 'dir', 'out/ab').doLast(meet(gateOfB, gateOfA));
  expect((await execute([a, b], { concurrency: 2 })).success).toBe(true);
});

test('a task that waits for a resource takes no slot', async () => {
  const { log, task } = recorder();
  await execute([task('a').usesResource('port'), task('b').usesResource('port'), task('c')], { concurrency: 2 });
  expect(log.slice(0, 2)).toEqual(['+a', '+c']);
  expect(log.indexOf('+b')).toBeGreaterThan(log.indexOf('-a'));
});

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { DirectoryBuildCache, Task } from 'slipway';
import { expect, onTestFinished, test } from 'vitest';
import { execute, memoryProject } from '../support/runs.js';

async function warningsOf(action) {
  const result = await execute([new Task('a').doLast(action)]);
  expect(result.success).toBe(true);
  return result.resultOf('a').warnings;
}

function runningChild() {
  const child = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
  onTestFinished(() => child.stdin.end());
  return child;
}

test.for([
  ['a stream that has not ended', () => Readable.from(['text']).pipe(new PassThrough())],
  ['a stream that has not ended', async () => Readable.from(['text'])],
  ['a child process that is still running', runningChild],
  ['a generator, whose body never ran', function* () {}],
  ['a generator, whose body never ran', async function* () {}],
  ['an observable', () => ({ subscribe() {}, pipe() {} })],
  ['a list of work in progress', () => ['a', 'b'].map(async (name) => name)],
  ['a list of work in progress', () => [new PassThrough()]],
])('an action that returns %s gets a warning', async ([what, action]) => {
  expect(await warningsOf(action)).toEqual([expect.stringContaining(`An action of task ':a' returned ${what}.`)]);
});

test('work that has ended, and any plain result, gets none', async () => {
  async function endedStream() {
    const stream = Readable.from(['text']).pipe(new PassThrough()).resume();
    await finished(stream);
    return stream;
  }
  async function endedChild() {
    const child = spawn(process.execPath, ['-e', '']);
    await once(child, 'exit');
    return child;
  }
  const plainResults = [null, 1, 'text', [1, 2], { pipe: 1 }, new Map(), expect(1)].map((result) => () => result);

  for (const action of [endedStream, endedChild, ...plainResults]) expect(await warningsOf(action)).toEqual([]);
});

test('outputs that may be half written stay out of the cache', async () => {
  const project = memoryProject();
  project.tasks.register('styles', (task) => {
    task.outputs.file('site.css').cacheIf(() => true);
    task.doLast(async ({ fs }) => {
      await fs.writeFile('site.css', 'half');
      return new PassThrough();
    });
  });
  const options = { buildCache: new DirectoryBuildCache('/cache') };

  await project.run(['styles'], options);
  await project.world.fs.remove('/p/site.css');

  expect((await project.run(['styles'], options)).outcomeOf('styles')).toBe('EXECUTED');
});

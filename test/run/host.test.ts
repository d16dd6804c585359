// What a tool that embeds many runs relies on.
import { getEventListeners } from 'node:events';
import { Exec, Task, TaskGraph } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { aborted, execute, memoryProject, nextTurn } from '../support/runs.js';

test('runs and watches on one signal share one listener, and leave none', async () => {
  const controller = new AbortController();
  const { signal } = controller;
  const runs = Array.from({ length: 20 }, () => execute([new Task('a').doLast((c) => aborted(c.signal))], { signal }));
  const watches = Array.from({ length: 20 }, async () => {
    const project = memoryProject();
    project.tasks.create('a').doLast(nextTurn).inputs.files('src');
    const results = project.watch(['a'], { signal });
    await results.next();
    return { ended: results.next() };
  });
  const waiting = await Promise.all(watches);

  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
  controller.abort();
  expect((await Promise.all(runs)).every((result) => result.cancelled)).toBe(true);
  await Promise.all(waiting.map(({ ended }) => ended));
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('results and errors survive JSON, with paths and messages and without settings', async () => {
  const thrown = Object.assign(new TypeError('fetch failed'), { code: 'E_NET', request: {} });
  thrown.request.error = thrown;
  thrown.cause = new AggregateError([new Error('refused'), 'text'], '', { cause: thrown });
  const broken = new Task('upload').doLast(() => Promise.reject(thrown));
  const later = Object.assign(new Exec('later'), { environment: { TOKEN: 'secret' } }).dependsOn(broken);
  const error = await new TaskGraph([later]).execute({ adapters: memoryAdapters() }).catch((caught) => caught);

  const task = { name: 'upload', path: ':upload' };
  const cause = { errors: [{ message: 'refused' }, { message: 'text' }] };
  const json = { name: 'TypeError', message: 'fetch failed', code: 'E_NET', cause };
  expect(JSON.parse(JSON.stringify(error))).toMatchObject({
    code: 'BUILD_FAILED',
    message: "Task ':upload' failed: fetch failed",
    result: {
      success: false,
      tasks: [{ task, outcome: 'FAILED', error: json }],
      failures: [{ task, error: json }],
      notReached: [{ path: ':later' }],
    },
  });
  expect(JSON.stringify(error.result)).not.toContain('secret');
});

test.for([
  ['test:unit', 'test-unit'],
  [':build: types/', 'build-types'],
  ['.hidden', 'hidden'],
])('the name %s is refused with one that would do', ([name, suggestion]) => {
  expect(() => new Task(name)).toThrow(`'${suggestion}' would do.`);
});

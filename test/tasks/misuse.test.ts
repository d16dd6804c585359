import * as nodeFs from 'node:fs';
import {
  consoleReporter,
  formatDot,
  formatMermaid,
  formatTasks,
  formatTaskTree,
  Project,
  Task,
  TaskGraph,
} from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { execute } from '../support/runs.js';

const nothing = () => undefined;
const refusal = (text) => expect.objectContaining({ code: 'INVALID_SETTING', message: expect.stringContaining(text) });

test.for([
  [
    'Use dependsOn(…)',
    (task) => {
      task.dependsOn = ['b'];
    },
  ],
  [
    'Use onlyIf(…)',
    (task) => {
      task.onlyIf = nothing;
    },
  ],
  [
    'Use doLast(…)',
    (task) => {
      task.action = nothing;
    },
  ],
  ["doLast of task ':a' was given more", (task) => task.doLast(nothing, nothing)],
  ["usesResource of task ':a' was given more", (task) => task.usesResource('db', 'port')],
  ["inputs.file of task ':a' was given more", (task) => task.inputs.file('a', 'b')],
  ["inputs.dir of task ':a' was given more", (task) => task.inputs.dir('a', 'b')],
  ["outputs.file of task ':a' was given more", (task) => task.outputs.file('a', 'b')],
  ["outputs.dir of task ':a' was given more", (task) => task.outputs.dir('a', 'b')],
  ['must be given a value', (task) => task.inputs.property('1.0')],
  ['configuration is synchronous', (task) => task.configure(async () => undefined)],
])('a slip that would lose configuration is refused: %s', ([text, slip]) => {
  expect(() => slip(new Task('a'))).toThrow(refusal(text));
});

test.for([
  [
    'action',
    class extends Task {
      action = nothing;
    },
  ],
  [
    'timeoutMs',
    class extends Task {
      timeoutMs = 5;
    },
  ],
  [
    'outputs',
    class extends Task {
      outputs = ['out'];
    },
  ],
  [
    'dependsOn',
    class extends Task {
      dependsOn = ['b'];
    },
  ],
])('a field named %s in a subclass is refused', ([name, Type]) => {
  expect(() => new TaskGraph([new Type('a')])).toThrow(refusal(`has a field named ${name}`));
});

test('a subclass may override those methods, and bind its action', async () => {
  const log = [];
  class Bound extends Task {
    constructor(name) {
      super(name);
      this.action = this.action.bind(this);
    }
    doLast(action) {
      return super.doLast('named', action);
    }
    action(context) {
      super.action?.(context);
      log.push('own');
    }
  }
  await execute([new Bound('a').doLast(() => log.push('last'))]);
  expect(log).toEqual(['own', 'last']);
});

test.for([
  ['memoryAdapters() returns', memoryAdapters],
  ["has no option 'fileSystem'", { fileSystem: memoryAdapters().fs }],
  ['adapters.fs has no readText', { fs: nodeFs }],
  ['adapters.fs has no readText', { fs: null }],
])('wrong adapters never fall back to the real ones: %s', async ([text, adapters]) => {
  expect(() => new Project({ name: 'p', adapters })).toThrow(refusal(text));
  expect(() => consoleReporter({ adapters })).toThrow(refusal(text));
  await expect(new TaskGraph([]).execute({ adapters })).rejects.toEqual(refusal(text));
});

test('a file URL is not taken for a folder', () => {
  for (const dir of [import.meta.url, new URL('.', import.meta.url)]) {
    expect(() => new Project({ name: 'p', dir })).toThrow(refusal('fileURLToPath'));
  }
});

test('an error with no message still says something', async () => {
  const failing = (error) =>
    execute([new Task('a').doLast(() => Promise.reject(error))]).then(({ failures }) => failures[0].message);
  expect(await failing(new RangeError())).toBe("Task ':a' failed: RangeError");
  expect(await failing(new AggregateError([new Error('v4 refused'), new Error('v6 refused')]))).toBe(
    "Task ':a' failed: v4 refused; v6 refused",
  );
});

test('a report says whether it takes a project or a graph', () => {
  for (const format of [formatDot, formatMermaid, formatTaskTree]) {
    expect(() => format(new Project({ name: 'p' }))).toThrow(refusal('project.plan(tasks)'));
  }
  expect(() => formatTasks(new TaskGraph([]))).toThrow(refusal('must be a Project'));
});

test('an object that shows no content is named by its class', async () => {
  await expect(new TaskGraph([]).execute({ signal: new AbortController() })).rejects.toEqual(
    refusal('an instance of AbortController'),
  );
});

import { Project, Task, TaskGraph } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { execute, memoryProject } from '../support/runs.js';

const nothing = () => undefined;
const allWarningsIn = (result) => result.tasks.flatMap((task) => task.warnings);
const warningsOf = async (task) => allWarningsIn(await execute([task]));

test.for([
  [{ timeout: 5 }, "Task ':a' has no setting 'timeout'. Use timeoutMs."],
  [{ descripton: 'x' }, "Task ':a' has no setting 'descripton'. Did you mean 'description'?"],
  [{ run: nothing }, "Task ':a' has no setting 'run'. Use doLast(…)."],
  [{ ticket: 7 }, "Task ':a' has no setting 'ticket'. Keep values of your own in extra."],
])('a setting with no effect gets a warning, and keeps its value: %o', async ([settings, warning]) => {
  const task = Object.assign(new Task('a'), settings);
  expect(await warningsOf(task)).toEqual([warning]);
  expect(task).toMatchObject(settings);
});

test('so does one on the inputs or outputs of a task', async () => {
  const task = new Task('a');
  task.inputs.files = ['src'];
  task.outputs.dir = 'build';
  expect(await warningsOf(task)).toEqual([
    "inputs of task ':a' has no setting 'files'. Use files(…).",
    "outputs of task ':a' has no setting 'dir'. Use dir(…).",
  ]);
});

test('so does one on a provider, which is easily taken for its task', async () => {
  const project = memoryProject();
  project.tasks.register('a').enabled = false;
  expect(allWarningsIn(await project.run(['a']))).toEqual([
    "The provider of task ':a' has no setting 'enabled'. Configure the task itself, with configure((task) => …).",
  ]);
});

test('a slip on a graph is told once in a run', async () => {
  const graph = new TaskGraph([new Task('a'), new Task('b')]);
  graph.concurrency = 2;
  expect(allWarningsIn(await graph.execute({ adapters: memoryAdapters() }))).toEqual([
    "The TaskGraph has no setting 'concurrency'. Use execute({ concurrency }).",
  ]);
});

test('an action that is given to the constructor gets a warning', async () => {
  expect(await warningsOf(new Task('a', nothing))).toEqual([expect.stringContaining('ignores the extra arguments')]);
});

test('a subclass whose work is in a method that nothing calls gets a warning', async () => {
  class Deploy extends Task {
    run() {}
  }
  expect(await warningsOf(new Deploy('a'))).toEqual([
    "The class of task ':a' has a method run(), which nothing calls. Name it action().",
  ]);
});

test('a subclass may have any fields, methods and arguments that it uses', async () => {
  class Deploy extends Task {
    timeout = 5;
    region = 'north';
    constructor(name, target) {
      super(name);
      this.target = target;
      this.doLast(() => this.run());
    }
    run() {
      return [this.timeout, this.target];
    }
  }
  expect(await warningsOf(new Deploy('a', 'staging'))).toEqual([]);
});

test('a misspelt setting on a subclass gets a warning', async () => {
  class Deploy extends Task {
    action() {}
  }
  const task = Object.assign(new Deploy('a'), { timeout: 5 });
  expect(await warningsOf(task)).toEqual(["Task ':a' has no setting 'timeout'. Use timeoutMs."]);
});

test('a correct program gets no warning', async () => {
  const project = new Project({ name: 'p', version: '1', adapters: memoryAdapters() });
  project.tasks.register('a', (task) => {
    Object.assign(task, { group: 'build', description: 'Builds.', timeoutMs: 1000, enabled: true });
    task.extra.ticket = 7;
    task.doLast(nothing);
  });
  expect(allWarningsIn(await project.run(['a']))).toEqual([]);
});

import { CircularDependencyError, Task, TaskGraph } from 'slipway';
import { expect, test } from 'vitest';
import { execute } from '../support/runs.js';

const names = (tasks) => tasks.map((task) => task.name);
const tasksNamed = (...list) => list.map((name) => new Task(name));

test('looking up what is no task names the value', () => {
  expect(() => new TaskGraph([]).hasTask(undefined as never)).toThrow(
    'The task to look up must be a task, a provider or a path, but is undefined.',
  );
});

test('a graph lists its tasks, and answers for each', () => {
  const [compile, pack, other] = tasksNamed('compile', 'pack', 'other');
  const graph = new TaskGraph([pack.dependsOn(compile).mustRunAfter(other)]);
  expect(graph.tasks).toEqual([compile, pack]);
  for (const task of [compile, 'compile', ':compile']) expect(graph.hasTask(task)).toBe(true);
  for (const task of [other, new Task('pack')]) expect(graph.hasTask(task)).toBe(false);
  expect(graph.dependenciesOf('pack')).toEqual([compile]);
  expect(() => graph.dependenciesOf(other)).toThrow("Task ':other' is not in the graph.");
});

test('dependencies are sorted by code point', () => {
  const all = new Task('all').dependsOn(tasksNamed('😀', 'b', 'ｚ', 'B', 'é', 'a'));
  expect(names(new TaskGraph([all]).tasks)).toEqual(['B', 'a', 'b', 'é', 'ｚ', '😀', 'all']);
});

test('a cycle shows each edge with its kind', () => {
  const [a, b, c, top] = tasksNamed('a', 'b', 'c', 'top');
  a.dependsOn(b).finalizedBy(c);
  b.mustRunAfter(c);
  const plan = () => new TaskGraph([top.dependsOn(a)]);
  expect(plan).toThrow(CircularDependencyError);
  expect(plan).toThrow(expect.objectContaining({ code: 'CIRCULAR_DEPENDENCY', cycle: [':a', ':b', ':c'] }));
  expect(plan).toThrow(
    'Circular dependency between tasks:\n  :a dependsOn :b\n  :b mustRunAfter :c\n  :c finalizes :a',
  );
});

test('a finalizer follows its task as closely as its dependencies allow', () => {
  const [start, check, stop, report, all, later] = tasksNamed('start', 'check', 'stop', 'report', 'all', 'later');
  check.dependsOn(start).finalizedBy(stop, report);
  report.dependsOn(all.dependsOn(check));
  expect(names(new TaskGraph([all, later]).tasks)).toEqual(['start', 'check', 'stop', 'all', 'report', 'later']);
});

test('tasks with no project may name those that the graph was given', () => {
  const [a, b] = tasksNamed('a', 'build');
  expect(names(new TaskGraph([a.dependsOn('build'), b]).tasks)).toEqual(['build', 'a']);
  expect(() => new TaskGraph([a.dependsOn('biuld'), b])).toThrow(
    "Task 'biuld', asked for by dependsOn of task ':a', is not among the tasks given to the graph. " +
      "Did you mean 'build'?",
  );
});

test('two tasks with one path, and anything that is no task, are refused', () => {
  expect(() => new TaskGraph(tasksNamed('a', 'a'))).toThrow(expect.objectContaining({ code: 'DUPLICATE_TASK' }));
  expect(() => new TaskGraph(['a'])).toThrow("must be tasks or providers, but is 'a'");
  expect(() => new TaskGraph(new Task('a'))).toThrow('must be a list of tasks');
});

const manyTasks = () => Array.from({ length: 100_000 }, (_, index) => new Task(`t${index}`));

/** Calls `link` with each task and the one after it. */
function chain(tasks, link) {
  for (let index = 1; index < tasks.length; index++) link(tasks[index - 1], tasks[index]);
}

test.for([
  ['dependsOn', (earlier, later) => later.dependsOn(earlier), (tasks) => [tasks.at(-1)]],
  ['mustRunAfter', (earlier, later) => later.mustRunAfter(earlier), (tasks) => tasks.toReversed()],
  ['shouldRunAfter', (earlier, later) => later.shouldRunAfter(earlier), (tasks) => tasks.toReversed()],
  ['finalizedBy', (earlier, later) => earlier.finalizedBy(later), (tasks) => [tasks[0]]],
])('a chain of 100,000 tasks by %s plans and runs', async ([, link, requestOf]) => {
  const tasks = manyTasks();
  chain(tasks, link);
  let ranInOrder = 0;
  for (const [index, task] of tasks.entries()) {
    task.doLast(() => {
      if (index === ranInOrder) ranInOrder++;
    });
  }

  await execute(requestOf(tasks));

  expect(ranInOrder).toBe(100_000);
});

test('a failure at the start of a long chain, and a long cycle, overflow nothing', async () => {
  const tasks = manyTasks();
  const [first, last] = [tasks[0], tasks.at(-1)];
  chain(tasks, (earlier, later) => later.dependsOn(earlier));
  first.doLast(() => Promise.reject(new Error('planned')));
  expect((await execute([last], { continueOnFailure: true })).notReached).toHaveLength(99_999);

  first.dependsOn(last);
  expect(() => new TaskGraph([first])).toThrow('… 99940 more …');
});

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
  expect([compile, 'compile', ':compile', other, new Task('pack')].map((task) => graph.hasTask(task))).toEqual([
    true,
    true,
    true,
    false,
    false,
  ]);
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
    "Task 'biuld', asked for by dependsOn of task ':a', is not among the tasks given to the graph. Did you mean 'build'?",
  );
});

test('two tasks with one path, and anything that is no task, are refused', () => {
  expect(() => new TaskGraph(tasksNamed('a', 'a'))).toThrow(expect.objectContaining({ code: 'DUPLICATE_TASK' }));
  expect(() => new TaskGraph(['a'])).toThrow("must be tasks or providers, but is 'a'");
  expect(() => new TaskGraph(new Task('a'))).toThrow('must be a list of tasks');
});

test.for(['dependsOn', 'mustRunAfter', 'shouldRunAfter', 'finalizedBy'])(
  'a chain of 100,000 tasks by %s plans and runs',
  async (kind) => {
    let ran = 0;
    const tasks = Array.from({ length: 100_000 }, (_, i) =>
      new Task(`t${i}`).doLast(() => void (ran += Number(ran === i))),
    );
    for (let i = 1; i < tasks.length; i++) {
      if (kind === 'finalizedBy') tasks[i - 1].finalizedBy(tasks[i]);
      else tasks[i][kind](tasks[i - 1]);
    }
    await execute(kind === 'dependsOn' ? [tasks.at(-1)] : kind === 'finalizedBy' ? [tasks[0]] : tasks.toReversed());
    expect(ran).toBe(100_000);
  },
);

test('a failure at the start of a long chain, and a long cycle, overflow nothing', async () => {
  const tasks = Array.from({ length: 100_000 }, (_, i) => new Task(`t${i}`));
  tasks.forEach((task, i) => i > 0 && task.dependsOn(tasks[i - 1]));
  tasks[0].doLast(() => Promise.reject(new Error('planned')));
  expect((await execute([tasks.at(-1)], { continueOnFailure: true })).notReached).toHaveLength(99_999);
  tasks[0].dependsOn(tasks.at(-1));
  expect(() => new TaskGraph([tasks[0]])).toThrow('… 99940 more …');
});

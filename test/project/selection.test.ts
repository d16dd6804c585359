import { expect, test } from 'vitest';
import { memoryProject } from '../support/runs.js';
import { tree } from './tree.js';

const paths = (graph) => graph.tasks.map((task) => task.path);

test('a bare name selects below the project, and a path selects one task', () => {
  const { root, a } = tree();
  root.subprojects((project) => project.tasks.register('test'));
  expect(paths(root.plan(['test']))).toEqual([':a:test', ':a:deep:test', ':b:test']);
  expect(paths(a.plan(['test']))).toEqual([':a:test', ':a:deep:test']);
  expect(paths(a.plan([':b:test', 'deep:test']))).toEqual([':b:test', ':a:deep:test']);
  expect(
    paths(root.plan(['test'], { exclude: [':a:test'], excludeIfPresent: ['lint', ':no:such', 'b:test'] })),
  ).toEqual([':a:deep:test']);
  expect(() => root.plan(['test'], { exclude: ['lint'] })).toThrow("Task 'lint', asked for by exclude, was not found");
});

test('a result is read by paths from the project that ran', async () => {
  const { a, b } = tree();
  b.tasks.register('jar', (task) => task.doLast(() => undefined));
  a.tasks.register('jar', (task) => {
    task.dependsOn(':b:jar');
    task.enabled = false;
  });
  const result = await a.run(['jar']);
  expect(['jar', ':a:jar', ':b:jar', ':jar', b.tasks.named('jar')].map((task) => result.outcomeOf(task))).toEqual([
    'SKIPPED',
    'SKIPPED',
    'EXECUTED',
    undefined,
    'EXECUTED',
  ]);
});

test('an unknown task suggests near names, and says who asked', () => {
  const { root, a, b } = tree();
  b.tasks.register('compile');
  a.tasks.register('jar', (task) => task.mustRunAfter('compile'));
  expect(() => root.plan(['compiel'])).toThrow(
    "Task 'compiel', asked for by the request, was not found in project ':' or below it. Did you mean 'compile'?",
  );
  expect(() => root.plan(['b:compiel'])).toThrow("Did you mean 'b:compile'?");
  expect(() => root.plan(['jar'])).toThrow(
    "Task 'compile', asked for by mustRunAfter of task ':a:jar', was not found in project ':a'. " +
      "Did you mean ':b:compile'?",
  );
});

test('a request with no task runs the default ones', async () => {
  const project = memoryProject();
  project.tasks.register('build');
  await expect(project.run()).rejects.toMatchObject({ code: 'NO_TASKS' });
  await expect(project.run('build')).rejects.toThrow("must be a list, but is 'build'");
  project.defaultTasks = ['build'];
  expect((await project.run()).outcomeOf('build')).toBe('UP-TO-DATE');
});

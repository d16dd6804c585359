import { expect, test } from 'vitest';
import { memoryProject } from '../support/runs.js';

test('a relation takes tasks, providers, names, paths, nested lists and functions, at planning', () => {
  const project = memoryProject();
  const [a, b] = ['a', 'b'].map((name) => project.tasks.register(name));
  const live = [];
  function* once() {
    yield 'e';
  }
  const top = project.tasks.create('top');
  top.dependsOn(a, [new Set([b.get()]), ['c']], () => [':d', () => undefined], once(), live);
  for (const name of 'cdef') project.tasks.register(name);
  live.push('f');

  for (let round = 0; round < 2; round++) {
    const dependencies = project.plan(['top']).dependenciesOf(top);
    expect(dependencies.map((task) => task.name)).toEqual([...'abcdef']);
  }
});

test('a relation can be read, removed from and replaced', () => {
  const project = memoryProject();
  const [a, b, c] = ['a', 'b', 'c'].map((name) => project.tasks.create(name));
  const top = project.tasks.create('top').dependsOn('a', () => [b, c], 'missing');
  const relation = top.relation('dependsOn');
  expect(relation.references).toEqual(['a', expect.any(Function), 'missing']);
  expect(relation.remove('missing', 'b', a).resolve()).toEqual([c]);
  expect(top.dependsOn(b).relation('dependsOn').resolve()).toEqual([c, b]);
  expect(relation.replace(a).resolve()).toEqual([a]);
});

test('a name that is removed takes the task out however else it was given', () => {
  const project = memoryProject();
  const a = project.tasks.create('a');
  expect(project.tasks.create('top').dependsOn('a', a).relation('dependsOn').remove('a').resolve()).toEqual([]);
});

import { Project } from 'slipway';
import { expect, test } from 'vitest';
import { tree } from './tree.js';

test('projects form a tree with paths and folders', () => {
  const { root, a, b, deep } = tree();
  expect([root, a, deep].map(({ path, dir, buildDir }) => [path, dir, buildDir])).toEqual([
    [':', '/p', '/p/build'],
    [':a', '/p/a', '/p/a/build'],
    [':a:deep', '/p/elsewhere', '/p/elsewhere/build'],
  ]);
  expect([root.children, root.project('a:deep'), deep.project(':b'), deep.project(':')]).toEqual([
    [a, b],
    deep,
    b,
    root,
  ]);
  expect(deep.adapters.fs).toBe(root.world.fs);
  expect(() => root.project(':a:depe')).toThrow("Did you mean ':a:deep'?");
  expect(() => new Project({ name: 'a', parent: root })).toThrow("Project ':' already has a child named 'a'.");
});

test('allProjects and subprojects reach present and future projects', () => {
  const { root, a } = tree();
  const seen = [];
  root.allProjects((project) => seen.push(`all ${project.path}`));
  a.subprojects((project) => seen.push(`sub ${project.path}`));
  new Project({ name: 'late', parent: a });
  expect(seen).toEqual(['all :', 'all :a', 'all :a:deep', 'all :b', 'sub :a:deep', 'all :a:late', 'sub :a:late']);
});

test('a property comes from the nearest project that has it', () => {
  const { root, a, b, deep } = tree();
  root.extra.flavour = 'plain';
  a.extra.flavour = 'salted';
  expect([deep.findProperty('flavour'), b.findProperty('flavour'), b.findProperty('toString')]).toEqual([
    'salted',
    'plain',
    undefined,
  ]);
});

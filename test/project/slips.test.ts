import { applicationPlugin, formatTasks, Project, Zip } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';

const newProject = (options = {}) => new Project({ name: 'shop', adapters: memoryAdapters(), ...options });

async function warningsOfRun(project) {
  const tasks = ['first', 'second'].map((name) => project.tasks.register(name));
  const result = await project.run(tasks);
  return result.tasks.flatMap((task) => task.warnings);
}

test('a setting that a project lacks is named once in a run, with the one to use', async () => {
  const project = Object.assign(newProject(), { verison: '1', outDir: 'out', flavour: 'plain' });
  project.tasks.default = 'build';
  expect(await warningsOfRun(project)).toEqual([
    "Project ':' has no setting 'verison'. Did you mean 'version'?",
    "Project ':' has no setting 'outDir'. Use buildDir.",
    "The task container of project ':' has no setting 'default'. Use project.defaultTasks.",
  ]);
});

test('a project that is set up rightly has no slips, nor has a subclass with fields of its own', async () => {
  class Shop extends Project {
    flavour = 'plain';
  }
  const root = new Shop({ name: 'shop', adapters: memoryAdapters() });
  root.allProjects((project) => {
    Object.assign(project, { version: '1', group: 'g', description: 'd', buildDir: 'out', defaultTasks: ['build'] });
    project.apply(applicationPlugin);
  });
  expect(await warningsOfRun(newProject({ parent: root }))).toEqual([]);
});

test('a wrong argument or setting is named', async () => {
  const project = newProject();
  expect(() => project.tasks.replace()).toThrow('The name of the task to replace must be a string');
  expect(() => project.apply(Zip)).toThrow('A plugin must be a function of the project rather than a class');
  expect(() => project.file(Object.create(null))).toThrow('A path must be a non-empty string');
  expect(() => project.file(new URL('file:///shop'))).toThrow('a path rather than a URL');
  expect(() => Object.assign(project, { children: [] })).toThrow('Cannot assign to children. It is read-only.');

  project.defaultTasks = undefined;
  await expect(project.run()).rejects.toMatchObject({ code: 'NO_TASKS' });
  expect(formatTasks(project)).toBe('No tasks\n');
});

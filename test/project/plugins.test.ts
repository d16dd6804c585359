import { expect, test } from 'vitest';
import { memoryProject } from '../support/runs.js';

test('a plugin is applied once, and others can wait for it', () => {
  const project = memoryProject();
  const seen = [];
  const plugin = (target) => ({ task: target.tasks.register('greet') });
  project.withPlugin(plugin, (extension) => seen.push(extension));
  expect(project.findExtension(plugin)).toBeUndefined();
  const extension = project.apply(plugin);
  project.withPlugin(plugin, (again) => seen.push(again));
  expect(
    [project.apply(plugin), project.findExtension(plugin), ...seen].filter((other) => other === extension),
  ).toHaveLength(4);
});

test('a plugin that applies itself, fails or is async is refused each time', () => {
  const project = memoryProject();
  const loop = (target) => target.apply(loop);
  const broken = (target) => target.tasks.register('half').get().dependsOn(7);
  for (let round = 0; round < 2; round++) {
    expect(() => project.apply(loop)).toThrow("plugin 'loop' applies itself");
    expect(() => project.apply(broken)).toThrow('dependsOn of task');
    expect(() => project.apply(async () => undefined)).toThrow('configuration is synchronous');
  }
});

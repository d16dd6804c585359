import { Task } from 'slipway';
import { expect, test } from 'vitest';
import { memoryProject } from '../support/runs.js';

class Compile extends Task {}
class CompileFast extends Compile {}

test('a registered task is never configured unless it is needed', async () => {
  const project = memoryProject();
  const configured = [];
  project.tasks.configureEach((task) => configured.push(task.name));
  const [idle] = ['idle', 'before', 'needed'].map((name) => project.tasks.register(name, Compile));
  project.tasks.register('top', (task) => task.dependsOn('needed').mustRunAfter('before').shouldRunAfter(idle));
  project.tasks.named('idle').configure(() => expect.unreachable());
  project.files(idle, idle.outputFiles);
  expect([project.tasks.has('idle'), project.tasks.ofType(Compile).length]).toEqual([true, 3]);
  await project.run(['top']);
  expect(configured).toEqual(['top', 'needed']);
});

test('configuration is applied in the order in which it was given', () => {
  const { tasks } = memoryProject();
  const log = [];
  tasks.configureEach(Compile, () => log.push('each before'));
  const provider = tasks.register('fast', CompileFast, () => log.push('own'));
  tasks.configureEach(() => log.push('each after'));
  tasks.configureEach(class Other extends Task {}, () => log.push('other type'));
  provider.configure(() => log.push('provider')).get();
  provider.configure(() => log.push('at once'));
  expect(log).toEqual(['each before', 'own', 'each after', 'provider', 'at once']);
});

test('tasks are found by name, path and type', () => {
  const { tasks } = memoryProject();
  const fast = tasks.create('fast', CompileFast);
  tasks.register('plain');
  expect([tasks.get(':fast'), tasks.find('fast', Compile), tasks.find('none'), tasks.find(':no:where')]).toEqual([
    fast,
    fast,
    undefined,
    undefined,
  ]);
  expect([tasks.names, tasks.ofType(Compile).map((provider) => provider.path)]).toEqual([['fast', 'plain'], [':fast']]);
  expect(() => tasks.get('plain', Compile)).toThrow("Task ':plain' is a Task, not a Compile.");
  expect(() => tasks.get('fsat')).toThrow("Did you mean 'fast'?");
  expect(() => tasks.register('odd', class NotATask {})).toThrow('A task type must be Task or a subclass of it');
});

test('a name is taken only once, unless the task is replaced', async () => {
  const project = memoryProject();
  const log = [];
  const old = project.tasks.register('work', (task) => task.doLast(() => log.push('old')));
  project.tasks.register('top', (task) => task.dependsOn(old, 'work'));
  await project.run(['top']);
  expect(() => project.tasks.create('work')).toThrow(expect.objectContaining({ code: 'DUPLICATE_TASK' }));
  project.tasks.replace('work', Compile, (task) => task.doLast(() => log.push('new')));
  await project.run(['top']);
  expect(log).toEqual(['old', 'new']);
  expect(() => project.tasks.replace('wrok')).toThrow("Did you mean 'work'?");
});

test('a rule serves requests and dependencies', async () => {
  const project = memoryProject();
  const pinged = [];
  project.tasks.addRule('ping<ID>', (name) => {
    if (name.startsWith('ping') && !project.tasks.find(name)) {
      project.tasks.register(name, (task) => task.doLast(() => pinged.push(name.slice(4))));
    }
  });
  project.tasks.register('group', (task) => task.dependsOn('pingB', ':pingA'));
  await project.run(['group', 'pingC', 'pingA']);
  expect(pinged).toEqual(['A', 'B', 'C']);
  await expect(project.run(['pong'])).rejects.toMatchObject({ code: 'UNKNOWN_TASK' });
});

test('a task whose configuration failed never runs half configured', async () => {
  const project = memoryProject();
  project.tasks.register('half', (task) => task.doLast(() => expect.unreachable()).dependsOn(7));
  project.tasks.register('late', async () => undefined);
  for (let round = 0; round < 2; round++) {
    await expect(project.run(['half'])).rejects.toThrow("dependsOn of task ':half' must be");
    await expect(project.run(['late'])).rejects.toThrow("The configuration of task ':late' returned a promise");
  }
});

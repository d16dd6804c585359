import { basePlugin, Project } from 'slipway';
import { expect, test } from 'vitest';
import { memoryProject, nextTurn } from '../support/runs.js';

const paths = (graph) => graph.tasks.map((task) => task.path);

function tree() {
  const root = memoryProject();
  const [b, a] = ['b', 'a'].map((name) => new Project({ name, parent: root }));
  return { root, a, b, deep: new Project({ name: 'deep', parent: a, dir: '../elsewhere' }) };
}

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
  a.tasks.register('jar', (task) => (task.dependsOn(':b:jar').enabled = false));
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
    "Task 'compile', asked for by mustRunAfter of task ':a:jar', was not found in project ':a'. Did you mean ':b:compile'?",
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

test('afterConfigure runs once before the first plan, and whenReady in each run', async () => {
  const { root, a } = tree();
  const log = [];
  a.afterConfigure((project) => {
    project.tasks.register('late', (task) => task.doLast(() => log.push('action')));
    root.afterConfigure(() => log.push('nested'));
  });
  a.whenReady(async (graph) => log.push(`ready ${graph.hasTask(':a:late')}`));
  await root.run(['late']);
  await root.run(['late']);
  expect(log).toEqual(['nested', 'ready true', 'action', 'ready true', 'action']);
});

test('a hook that throws stops every run before any task', async () => {
  for (const hook of ['afterConfigure', 'whenReady']) {
    const project = memoryProject();
    project.tasks.register('work', (task) => task.doLast(() => expect.unreachable()));
    project[hook](() => {
      throw new Error('not so');
    });
    for (let round = 0; round < 2; round++) await expect(project.run(['work'])).rejects.toThrow(/^not so$/);
  }
});

test.for([1, 2, 8, Infinity])(
  'clean and then build leaves the outputs in place at concurrency %s',
  async (concurrency) => {
    const { root } = tree();
    root.allProjects((project) => {
      project.apply(basePlugin);
      project.tasks.named('clean').configure((clean) => clean.doFirst(nextTurn));
      const write = project.tasks.register('write', (task) =>
        task.doLast(({ fs }) => fs.writeFile('build/out', 'x')).outputs.file('build/out'),
      );
      project.tasks.named('build').configure((build) => build.dependsOn(write));
    });
    for (let round = 0; round < 2; round++) {
      await root.run(['clean', 'build'], { concurrency });
      for (const dir of ['/p', '/p/a', '/p/b', '/p/elsewhere']) {
        expect(await root.world.fs.readText(`${dir}/build/out`)).toBe('x');
      }
    }
  },
);

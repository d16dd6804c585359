import { basePlugin } from 'slipway';
import { expect, test } from 'vitest';
import { memoryProject, nextTurn } from '../support/runs.js';
import { tree } from './tree.js';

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

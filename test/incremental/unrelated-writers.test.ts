import { Project } from 'slipway';
import { expect, test } from 'vitest';
import { scratch } from '../support/scratch.js';
import { shout } from './builds.js';

const sources = { 'src/a.txt': 'a', 'src/b.txt': 'b' };

test('an output used as an input implies the dependency; read by its path alone, it gets a warning', async () => {
  const project = new Project({ name: 'p', dir: scratch(sources) });
  const make = project.tasks.register('make', (task) => task.doLast(shout).outputs.dir('out'));
  const reader = (name, source) =>
    project.tasks.create(name, (task) => task.doLast(() => undefined).inputs.files(source));
  reader('linked', make.outputFiles.matching({ include: ['a*'] }));
  reader('blind', 'out/a.txt');
  reader('above', '.');
  reader('ordered', 'out').mustRunAfter('linked');
  reader('filtered', project.files('.').matching({ include: ['src/**'] }));

  const result = await project.run(['linked', 'blind', 'above', 'ordered', 'filtered']);

  expect(result.tasks.map(({ task, warnings }) => [task.name, warnings.length])).toEqual([
    ['make', 0],
    ['linked', 0],
    ['blind', 1],
    ['above', 1],
    ['ordered', 0],
    ['filtered', 0],
  ]);
  expect(result.resultOf('blind').warnings[0]).toContain(
    "Task ':blind' reads 'out/a.txt', an output of task ':make', but has no relation to it.",
  );
});

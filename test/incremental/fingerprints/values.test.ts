import { expect, test } from 'vitest';
import { memoryProject } from '../../support/runs.js';

/** Each call gives new objects, so that equal values are not also the same one. */
const distinctValues = () => [
  undefined,
  null,
  0,
  -0,
  NaN,
  '',
  '0',
  0n,
  false,
  [],
  [undefined],
  [[]],
  {},
  { a: undefined },
  { a: 1, b: 2 },
  { b: 2, a: 1 },
  ['a,b'],
  ['a', 'b'],
  new Set([1]),
  [1],
  new Map([[1, 2]]),
  [[1, 2]],
  new Date(0),
  new Date(1),
  /a/,
  /a/i,
  new URL('file:///a'),
  Buffer.from('a'),
  Buffer.from('b'),
  '\ud800',
  '\ud801',
];

test('values that an action could tell apart differ, and others do not', async () => {
  const project = memoryProject();
  const task = project.tasks.create('work').doLast(() => undefined);
  task.outputs.file('out');
  const outcomeWith = async (value) => {
    task.inputs.property('v', value);
    return (await project.run(['work'])).outcomeOf(task);
  };

  for (const [firstIndex, first] of distinctValues().entries()) {
    for (const [secondIndex, second] of distinctValues().entries()) {
      await outcomeWith(first);
      expect(await outcomeWith(second)).toBe(firstIndex === secondIndex ? 'UP-TO-DATE' : 'EXECUTED');
    }
  }

  await expect(outcomeWith({ list: [() => 1] })).rejects.toThrow("The input property 'v.list[0]' is a function");
  await expect(outcomeWith(project.files('a'))).rejects.toThrow('is an instance of FileCollection');
});

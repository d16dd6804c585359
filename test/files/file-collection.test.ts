import { FileCollection } from 'slipway';
import { expect, test } from 'vitest';
import { memoryProject, runTask } from '../support/file-tasks.js';

/** The warnings of a task that has `files` among its inputs, and reads them too. */
async function warningsOf(files: FileCollection) {
  const { project } = await memoryProject({ 'src/a': '' });
  const task = project.tasks.create('read').doLast((context) => files.paths(context));
  task.inputs.files(new FileCollection(files));
  return (await runTask(project, task)).warnings;
}

test.for([{ includes: ['*.log'] }, '*.log', ['*.log'], () => false, null])(
  'matching refuses what it would take for all files (%#)',
  (patterns) => {
    const matching = () => new FileCollection('s').matching(patterns as never);
    expect(matching).toThrow(expect.objectContaining({ code: 'INVALID_SETTING' }));
  },
);

test('a correct collection gets no warning', async () => {
  expect(await warningsOf(new FileCollection('src').matching({ include: ['*'] }))).toEqual([]);
});

test('a setting that a collection lacks gets one warning', async () => {
  const files = Object.assign(new FileCollection('src'), { include: ['*.ts'] });
  expect(await warningsOf(files)).toEqual(["A file collection has no setting 'include'. Use matching({ include })."]);
});

test('the name of a task given to builtBy gets a warning', async () => {
  const files = new FileCollection('src').builtBy('compile' as never);
  expect(await warningsOf(files)).toEqual(["builtBy ignores the name 'compile'. Give it the task or its provider."]);
});

test.for([undefined, 'src', {}])('deferred refuses %j for a function', (find) => {
  expect(() => FileCollection.deferred(find as never)).toThrow('The argument to deferred must be a function');
});

test.for([undefined, 'src', {}, [1]])('a deferred collection cannot find %j', async (found) => {
  await expect(FileCollection.deferred(() => found as never).paths()).rejects.toMatchObject({
    code: 'INVALID_SETTING',
    message: expect.stringContaining('must be a list of paths'),
  });
});

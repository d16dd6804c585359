import { CopySpec, Zip } from 'slipway';
import { expect, test } from 'vitest';
import { memoryProject, runTask } from '../support/file-tasks.js';

async function warningsOf(spec: CopySpec) {
  const { project } = await memoryProject({ a: '' });
  // With an action before its own, the task resolves its spec twice.
  const zip = project.tasks.create('zip', Zip).doFirst(() => undefined);
  zip.from('a').with(spec, spec);
  return (await runTask(project, zip)).warnings;
}

test.for([
  ['filemode', "Did you mean 'fileMode'"],
  ['dest', 'Use into(…).'],
  ['with', 'Use with(…).'],
])('%s on a nested spec gets one warning', async ([name, advice]) => {
  const spec = Object.assign(new CopySpec(), { [name!]: 'x' });
  const warning = `A copy spec has no setting '${name}'. ${advice}`;
  expect(await warningsOf(spec)).toEqual([expect.stringContaining(warning)]);
});

test('an argument to the constructor gets a warning', async () => {
  const spec = Reflect.construct(CopySpec, ['pages']);
  expect(await warningsOf(spec)).toEqual([expect.stringContaining('ignores the extra arguments of new CopySpec()')]);
});

test('a subclass may have fields and arguments of its own', async () => {
  class Pages extends CopySpec {
    constructor(readonly title: string) {
      super();
    }
  }
  expect(await warningsOf(new Pages('Shop'))).toEqual([]);
});

test.for(['from', 'excludes', 'sources', 'filePermissions'])('assigning to %s throws', (name) => {
  expect(() => Object.assign(new CopySpec(), { [name]: 'x' })).toThrow(`Cannot assign to ${name}. Use`);
});

test.for([
  ['relativePath', "has no setting 'relativePath'. Use path."],
  ['nmae', "has no setting 'nmae'. Did you mean 'name'?"],
  ['exclude', 'Cannot assign to exclude. Use exclude(…).'],
])('%s on the file given to eachFile throws', async ([name, message]) => {
  const spec = new CopySpec().addFile('a', '').eachFile((file) => Object.assign(file, { [name!]: 'x' }));
  await expect(spec.entries()).rejects.toMatchObject({
    code: 'INVALID_SETTING',
    message: expect.stringContaining(message!),
  });
});

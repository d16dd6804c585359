import { resolve } from 'node:path';
import { CopySpec, FileCollection } from 'slipway';
import { describe, expect, test } from 'vitest';
import { memoryProject, runTask } from '../support/file-tasks.js';
import { scratch } from '../support/scratch.js';

const readers = {
  'CopySpec.entries': async (context) => {
    const entries = await new CopySpec().from('pages').entries(context);
    return entries.map(({ source }) => source);
  },
  'FileCollection.paths': (context) => new FileCollection('pages').matching().paths(context),
};

describe.for(Object.entries(readers))('%s', ([, read]) => {
  test('reads the disk, given only a folder', async () => {
    const dir = scratch({ 'pages/a': '' });
    expect(await read({ dir })).toEqual([`${dir}/pages/a`]);
  });

  test('takes adapters one by one, together, or in a project', async () => {
    const { project, adapters } = await memoryProject({ 'pages/a': '' });
    for (const context of [adapters, { adapters }, project]) {
      expect(await read(context)).toEqual(['/project/pages/a']);
    }
  });

  test('leaves the disk alone when it is given another file system', async () => {
    const dir = scratch({ 'pages/on-disk': '' });
    const { adapters, fs } = await memoryProject({ [`${dir}/pages/in-memory`]: '' });
    expect(await read({ dir, adapters })).toEqual([`${dir}/pages/in-memory`]);
    expect(await read({ dir, adapters: { fs } })).toEqual([`${dir}/pages/in-memory`]);
  });

  test.for([
    [null, 'The context must be'],
    ['/project', 'The context must be'],
    [[], 'The context must be'],
    [{ dir: 1 }, 'dir of the context must be a path, but is 1.'],
    [{ fs: 'memory' }, 'fs of the context must be like the fs of a task'],
    [{ signal: true }, 'signal of the context must be like the signal of a task'],
    [{ fs: {} }, 'fs of the context must be like the fs of a task'],
    [{ adapters: 1 }, 'adapters must be an object'],
    [{ cwd: '/project' }, "The context has no member 'cwd'. Use dir."],
    [{ adapter: {} }, "The context has no member 'adapter'. Use adapters."],
  ])('refuses the context %j', async ([context, message]) => {
    await expect(read(context)).rejects.toMatchObject({
      code: 'INVALID_SETTING',
      message: expect.stringContaining(message as string),
    });
  });
});

test('with no context, paths start at the working folder', async () => {
  expect(await new FileCollection('a').paths()).toEqual([resolve('a')]);
});

test('a logger needs only the levels that it wants', async () => {
  const { adapters } = await memoryProject();
  const warnings: string[] = [];
  const logger = { warn: (message) => warnings.push(message) } as never;
  await new CopySpec().from('missing').addFile('a', '').addFile('A', '').entries({ adapters, logger });
  expect(warnings).toEqual([expect.stringContaining('differ only in case')]);
});

test("a deferred collection is given the task's own context", async () => {
  const { project } = await memoryProject();
  const seen: unknown[] = [];
  const files = FileCollection.deferred((context) => {
    seen.push(context);
    return [];
  });
  const task = project.tasks.create('read').doLast((context) => {
    seen.push(context);
    return files.paths(context);
  });
  await runTask(project, task);
  expect(seen[1]).toBe(seen[0]);
});

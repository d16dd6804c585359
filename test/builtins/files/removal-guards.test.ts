import { Delete, Project, Sync } from 'slipway';
import { describe, expect, test } from 'vitest';
import { failureOf, memoryProject } from '../../support/file-tasks.js';

// These run in memory only, where a guard that failed would harm nothing.
describe.for([
  ['Sync', (project: Project, path: string) => project.tasks.create('task', Sync).from('/data/site/a').into(path)],
  [
    'Sync with no source',
    (project: Project, path: string) => project.tasks.create('task', Sync).from('/data/site/a').exclude('a').into(path),
  ],
  [
    'Sync with an input',
    (project: Project, path: string) =>
      project.tasks.create('task', Sync, (sync) => sync.addFile('a', '').into(path).inputs.file('/data/site/a')),
  ],
  [
    'Delete',
    (project: Project, path: string) =>
      project.tasks.create('task', Delete, (task) => task.delete('first', path).inputs.file('/data/site/a')),
  ],
] as const)('%s refuses', ([, create]) => {
  test.for([
    ['/', 'it is the root of a file system'],
    ['/home/user', 'it is the home folder'],
    ['/home', 'it holds the home folder'],
    ['/alias/user', 'it is the home folder'],
    ['.', 'it is the project folder'],
    ['build/..', 'it is the project folder'],
    ['child', "it is the folder of project ':child'"],
    ['/data', "it holds its own source '/data/site/a'"],
  ])('%s', async ([path, reason]) => {
    const files = { first: 'x', 'child/a': 'x', '/home/user/a': 'x', '/data/site/a': 'x' };
    const { project, fs } = await memoryProject(files);
    new Project({ name: 'child', parent: project });
    await fs.symlink('/home', '/alias');
    expect(await failureOf(project, create(project, path!))).toMatch(new RegExp(`^UNSAFE_DESTINATION: .*${reason}`));
    for (const file of Object.keys(files)) expect(await fs.readText(project.file(file))).toBe('x');
  });
});

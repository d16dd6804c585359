import { existsSync, lstatSync, mkdirSync, symlinkSync } from 'node:fs';
import { Copy, Delete, nodeAdapters, Project, Sync, type FileSource } from 'slipway';
import { describe, expect, test } from 'vitest';
import { diskProject, failureOf, memoryProject, outcomeOf, runTask } from '../../support/file-tasks.js';
import { readFiles, scratch } from '../../support/scratch.js';

describe('Delete', () => {
  test('removes files, folders and the files of a tree, and then has nothing to do', async () => {
    const project = diskProject({ file: '', 'dir/d/a': '', 'a.log': '', 'keep/b.log': '', 'keep/b.txt': 'kept' });
    const task = project.tasks
      .create('tidy', Delete)
      .delete('file', () => 'dir', 'missing', project.files('.').matching({ include: ['**/*.log'] }));
    expect(await outcomeOf(project, task)).toBe('EXECUTED');
    expect(readFiles(project.dir)).toEqual({ 'keep/b.txt': 'kept' });
    expect(await outcomeOf(project, task)).toBe('UP-TO-DATE');
  });

  test('removes links, and never reaches through them', async () => {
    const outside = scratch({ 'a.log': 'safe' });
    const project = diskProject({ 'dir/x': '', 'logs/b.log': '' });
    for (const link of ['link', 'dir/link', 'logs/link', 'way']) symlinkSync(outside, project.file(link));
    await runTask(
      project,
      project.tasks
        .create('links', Delete)
        .delete('link/', 'dir', project.files('logs').matching({ include: ['**/*.log'] })),
    );
    expect(
      ['link', 'dir', 'logs/b.log'].filter((path) => lstatSync(project.file(path), { throwIfNoEntry: false })),
    ).toEqual([]);
    expect(await failureOf(project, project.tasks.create('beyond', Delete).delete('way/a.log'))).toMatch(
      /'way' is a symlink/,
    );
    expect(
      await failureOf(project, project.tasks.create('tree', Delete).delete(project.files('way').matching())),
    ).toMatch(/'way' is a symlink/);
    expect(readFiles(outside)).toEqual({ 'a.log': 'safe' });
  });

  test.for([{}, { include: ['**/*'] }, { exclude: ['keep'] }])(
    'refuses the whole project as the tree %j',
    async (patterns) => {
      const { project } = await memoryProject({ a: '' });
      expect(
        await failureOf(project, project.tasks.create('all', Delete).delete(project.files('.').matching(patterns))),
      ).toMatch(/it is the project folder/);
    },
  );

  test('refuses a glob as a path', async () => {
    const project = diskProject({ 'a.log': '' });
    expect(await failureOf(project, project.tasks.create('tidy', Delete).delete('*.log'))).toMatch(
      /^INVALID_SETTING: .*looks like a pattern/,
    );
  });

  test('removes a folder that holds names which are not UTF-8', async (context) => {
    if (process.platform !== 'linux') context.skip();
    const project = diskProject({ 'old/a': '' });
    mkdirSync(Buffer.concat([Buffer.from(project.file('old')), Buffer.from('/\xe9/\xe8', 'latin1')]), {
      recursive: true,
    });
    await runTask(project, project.tasks.create('tidy', Delete).delete('old'));
    expect(existsSync(project.file('old'))).toBe(false);
  });

  test.for<[string, (project: Project, a: Copy, b: Copy) => FileSource, string[]]>([
    ['both', (_, a, b) => [a, b, a], ['mine.txt']],
    [
      'some files of one',
      (project, a) => project.files(a).matching({ include: ['**/*.txt'], exclude: ['d'] }),
      ['a.md', 'b.txt', 'd/a.txt', 'mine.txt'],
    ],
    ['one and the folder', (_, a) => [a, 'out'], []],
  ])('of two Copy tasks that share a folder, takes %s', async ([, targets, left]) => {
    const project = diskProject({ 'a/a.txt': '', 'a/a.md': '', 'a/d/a.txt': '', 'b/b.txt': '', 'out/mine.txt': '' });
    const [a, b] = ['a', 'b'].map((name) => project.tasks.create(name, Copy).from(name).into('out')) as [Copy, Copy];
    await project.run(['a', 'b']);
    await runTask(project, project.tasks.create('undo', Delete).delete(targets(project, a, b)));
    expect(existsSync(project.file('out')) ? Object.keys(readFiles(project.file('out'))).sort() : []).toEqual(left);
  });

  test('refuses a scratch folder that stands in as the home', async () => {
    const homeDir = scratch({ mine: 'mine' });
    const project = diskProject({}, { environment: { ...nodeAdapters().environment, homeDir } });
    expect(await failureOf(project, project.tasks.create('home', Delete).delete(homeDir))).toMatch(
      /it is the home folder/,
    );
    expect(readFiles(homeDir)).toEqual({ mine: 'mine' });
  });

  test("takes a task for its outputs, without running it, and spares the rest of a Copy's folder", async () => {
    const project = diskProject({ 'site/a': 'a', 'out/mine': 'mine' });
    const copy = project.tasks.create('copy', Copy).from('site').into('out');
    const sync = project.tasks.create('sync', Sync).from('site').into('stage');
    await project.run(['copy', 'sync']);
    project.tasks.create('undo', Delete).delete(copy, sync);
    expect((await project.run(['undo'])).outcomeOf(copy)).toBeUndefined();
    expect(readFiles(project.file('out'))).toEqual({ mine: 'mine' });
    expect(existsSync(project.file('stage'))).toBe(false);
  });
});

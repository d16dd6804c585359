import { chmodSync, mkdirSync, readdirSync, readlinkSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { Copy, nodeAdapters, TaskGraph, type Task } from 'slipway';
import { describe, expect, test } from 'vitest';
import { diskProject, failureOf, memoryProject, outcomeOf, output, runTask } from '../../support/file-tasks.js';
import { need } from '../../support/programs.js';
import { readFiles, writeFiles } from '../../support/scratch.js';

describe('Copy', () => {
  test('leaves other files and folder modes in its destination alone, and ignores their changes', async () => {
    const project = diskProject({ 'site/d/a': 'a', 'out/d/mine': 'mine' });
    chmodSync(project.file('out/d'), 0o700);
    const copy = project.tasks
      .create('copy', Copy)
      .from('site')
      .into('out')
      .into('extra', (spec) => spec.addFile('b', 'b'));
    await runTask(project, copy);
    expect(readFiles(project.file('out'))).toEqual({ 'd/a': 'a', 'd/mine': 'mine', 'extra/b': 'b' });
    expect(statSync(project.file('out/d')).mode & 0o777).toBe(0o700);
    writeFiles(project.dir, { 'out/d/mine': 'changed', 'out/new': '' });
    expect(await outcomeOf(project, copy)).toBe('UP-TO-DATE');
    writeFiles(project.dir, { 'out/d/a': 'spoilt' });
    expect(await outcomeOf(project, copy)).toBe('EXECUTED');
    expect(readFiles(project.file('out'))['d/a']).toBe('a');
  });

  test('keeps its copies once its sources are gone', async () => {
    const project = diskProject({ 'site/d/a': 'a', 'out/d/mine': 'mine', 'out/shared/mine': 'mine' });
    mkdirSync(project.file('site/shared'));
    const copy = project.tasks.create('copy', Copy).from('site').into('out');
    await runTask(project, copy);
    rmSync(project.file('site'), { recursive: true });
    expect(await outcomeOf(project, copy)).toBe('NO-SOURCE');
    expect(readFiles(project.file('out'))).toEqual({ 'd/a': 'a', 'd/mine': 'mine', 'shared/mine': 'mine' });
  });

  test('never removes a file that was its own source', async () => {
    const project = diskProject({ 'conf/a': 'a' });
    let source = 'conf';
    const copy = project.tasks
      .create('copy', Copy)
      .from(() => source)
      .into('conf');
    await runTask(project, copy);
    source = 'missing';
    await runTask(project, copy);
    expect(readFiles(project.file('conf'))).toEqual({ a: 'a' });
  });

  test('does not find its own output below a source', async () => {
    const project = diskProject({ a: 'a' });
    const copy = project.tasks.create('copy', Copy).from('.').into('build/all');
    await runTask(project, copy);
    expect(await outcomeOf(project, copy)).toBe('UP-TO-DATE');
    expect(readdirSync(project.file('build/all'), { recursive: true })).toEqual(['a']);
  });

  test('does not filter a source in place, remove a folder, or write through a link', async () => {
    const project = diskProject({ 'a.txt': 'text', 'out/a.txt/mine': 'mine', 'site/d/x': 'new', 'real/x': 'old' });
    symlinkSync('../real', project.file('out/d'));
    const before = readFiles(project.dir);
    expect(
      await failureOf(
        project,
        project.tasks
          .create('self', Copy)
          .from('a.txt')
          .into('.')
          .filter(() => ''),
      ),
    ).toMatch(/^UNSAFE_DESTINATION: .*'a.txt'.*own source/);
    expect(await failureOf(project, project.tasks.create('folder', Copy).from('a.txt').into('out'))).toMatch(
      /'out\/a.txt': it is a directory, and a file goes there/,
    );
    expect(await failureOf(project, project.tasks.create('link', Copy).from('site').into('out'))).toMatch(
      /'out\/d': it is a symlink/,
    );
    expect(readFiles(project.dir)).toMatchObject(before);
  });

  test('depends on a task that is a source, however deeply nested', async () => {
    const project = diskProject();
    const make = project.tasks.register('make', (task: Task) =>
      task.doLast(({ fs }) => fs.writeFile('build/made', 'made')).outputs.file('build/made'),
    );
    await runTask(
      project,
      project.tasks
        .create('copy', Copy)
        .into('out')
        .into('a', (a) => a.from(make, (b) => b.into('b'))),
    );
    expect(readFiles(project.file('out'))).toEqual({ 'a/b/made': 'made' });
  });

  test('sees what a doFirst action did to its sources', async () => {
    const project = diskProject({ 'site/a': 'a' });
    await runTask(
      project,
      project.tasks
        .create('copy', Copy)
        .from('site')
        .into('out')
        .doFirst(() => writeFiles(project.dir, { 'site/a': 'longer', 'site/b': 'b' })),
    );
    expect(readFiles(project.file('out'))).toEqual({ a: 'longer', b: 'b' });
  });

  test('writes to a subfolder that is on another device', async () => {
    const { fs } = nodeAdapters();
    const rename: typeof fs.rename = (from, to) =>
      to.includes('/volume/') && !from.includes('/volume/')
        ? Promise.reject(Object.assign(new Error('cross-device link'), { code: 'EXDEV' }))
        : fs.rename(from, to);
    const project = diskProject({ 'site/a': 'a', 'site/volume/b': 'b' }, { fs: { ...fs, rename } });
    symlinkSync('b', project.file('site/volume/link'));
    await runTask(
      project,
      Object.assign(project.tasks.create('copy', Copy).from('site').into('out'), { symlinks: 'preserve' }),
    );
    expect(readFiles(project.file('out'))).toEqual({ a: 'a', 'volume/b': 'b' });
    expect(readlinkSync(project.file('out/volume/link'))).toBe('b');
  });

  test('runs without a project', async () => {
    const { adapters, fs } = await memoryProject({ 'site/a': 'a' });
    await new TaskGraph([new Copy('copy').from('site').into('out')]).execute({ adapters });
    expect(await fs.readText('/project/out/a')).toBe('a');
  });

  test('refuses a file as its destination', async () => {
    const project = diskProject({ a: 'a', b: 'b' });
    expect(await failureOf(project, project.tasks.create('copy', Copy).from('a').into('b'))).toMatch(
      /^UNSAFE_DESTINATION: .*it is a file/,
    );
  });

  test('says so when it has no destination', async () => {
    const project = diskProject({ a: '' });
    expect(await failureOf(project, project.tasks.create('copy', Copy).from('a'))).toMatch(
      /into\(\).* of task ':copy'/,
    );
  });

  test('leaves out a named pipe with a warning, and does not wait for it', async (context) => {
    need(context, 'mkfifo');
    const project = diskProject({ 'site/a': 'a' });
    output('mkfifo', [project.file('site/pipe')]);
    expect((await runTask(project, project.tasks.create('copy', Copy).from('site').into('out'))).warnings).toEqual([
      expect.stringContaining("'site/pipe' is left out"),
    ]);
  });
});

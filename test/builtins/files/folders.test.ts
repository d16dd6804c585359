import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  rmSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { basePlugin, Copy, Delete, nodeAdapters, Project, Sync, TaskGraph, type FileSource, type Task } from 'slipway';
import { describe, expect, test } from 'vitest';
import { diskProject, failureOf, memoryProject, outcomeOf, output, runTask } from '../../support/file-tasks.js';
import { need } from '../../support/programs.js';
import { readFiles, scratch, writeFiles } from '../../support/scratch.js';

describe('Copy', () => {
  test('leaves the other files and folder modes of its destination alone, and stays up to date when they change', async () => {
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

  test('once its sources are gone, removes its own files only', async () => {
    const project = diskProject({ 'site/d/a': 'a', 'out/d/mine': 'mine', 'out/shared/mine': 'mine' });
    mkdirSync(project.file('site/shared'));
    const copy = project.tasks.create('copy', Copy).from('site').into('out');
    await runTask(project, copy);
    rmSync(project.file('site'), { recursive: true });
    expect(await outcomeOf(project, copy)).toBe('NO-SOURCE');
    expect(readFiles(project.file('out'))).toEqual({ 'd/mine': 'mine', 'shared/mine': 'mine' });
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

describe('Sync', () => {
  const stage = (project: Project) => project.tasks.create('stage', Sync).from('site').into('build/stage');

  test('makes the folder exact, and rewrites only what differs', async () => {
    const project = diskProject({
      'site/same': 'same',
      'site/edit': 'old',
      'site/mode': '',
      'site/gone/x': '',
      'site/wasFile': '',
      'site/wasDir/x': '',
    });
    const sync = stage(project);
    await runTask(project, sync);
    const before = statSync(project.file('build/stage/same'));
    for (const path of ['gone', 'wasFile', 'wasDir']) rmSync(project.file(`site/${path}`), { recursive: true });
    writeFiles(project.dir, {
      'site/edit': 'new',
      'site/wasFile/x': 'x',
      'site/wasDir': 'y',
      'build/stage/stray/z': '',
    });
    mkdirSync(project.file('site/empty'));
    chmodSync(project.file('site/mode'), 0o700);
    await runTask(project, sync);
    expect(readFiles(project.file('build/stage'))).toEqual(readFiles(project.file('site')));
    expect(readdirSync(project.file('build/stage')).sort()).toEqual([
      'edit',
      'empty',
      'mode',
      'same',
      'wasDir',
      'wasFile',
    ]);
    expect(statSync(project.file('build/stage/mode')).mode & 0o777).toBe(0o755);
    expect(statSync(project.file('build/stage/same'))).toMatchObject({
      ino: before.ino,
      mtimeMs: before.mtimeMs,
      ctimeMs: before.ctimeMs,
    });
  });

  test('keeps what is preserved, even when no source is left', async () => {
    const project = diskProject({
      'site/a': 'a',
      'build/stage/logs/d/1': 'log',
      'build/stage/d/keep.pid': 'pid',
      'build/stage/d/stray': '',
    });
    const sync = stage(project).preserve('logs', '**/*.pid');
    await runTask(project, sync);
    expect(readFiles(project.file('build/stage'))).toEqual({ a: 'a', 'd/keep.pid': 'pid', 'logs/d/1': 'log' });
    rmSync(project.file('site/a'));
    await runTask(project, sync);
    expect(readFiles(project.file('build/stage'))).toEqual({ 'd/keep.pid': 'pid', 'logs/d/1': 'log' });
  });

  test('with a mistyped source, leaves a folder that it never wrote', async () => {
    const project = diskProject({ 'build/stage/mine': 'mine' });
    expect(await outcomeOf(project, stage(project))).toBe('NO-SOURCE');
    expect(readFiles(project.file('build/stage'))).toEqual({ mine: 'mine' });
  });

  test('writes preserved links, and changes them', async () => {
    const project = diskProject({ 'site/a': '' });
    const sync = Object.assign(stage(project), { symlinks: 'preserve' as const });
    for (const target of ['a', 'dangling']) {
      rmSync(project.file('site/link'), { force: true });
      symlinkSync(target, project.file('site/link'));
      await runTask(project, sync);
      expect(readlinkSync(project.file('build/stage/link'))).toBe(target);
      expect(await outcomeOf(project, sync)).toBe('UP-TO-DATE');
    }
  });

  test('replaces and removes links in the destination, and never reaches through them', async () => {
    const outside = scratch({ 'dir/x': 'safe', file: 'safe' });
    const project = diskProject({ 'site/dir/x': 'new', 'site/file': 'new!' });
    mkdirSync(project.file('build/stage'), { recursive: true });
    for (const [name, target] of Object.entries({ dir: 'dir', file: 'file', stray: 'dir' })) {
      symlinkSync(join(outside, target), project.file(`build/stage/${name}`));
    }
    await runTask(project, stage(project));
    expect(readFiles(outside)).toEqual({ 'dir/x': 'safe', file: 'safe' });
    expect(readFiles(project.file('build/stage'))).toEqual({ 'dir/x': 'new', file: 'new!' });
    expect(readdirSync(project.file('build/stage')).sort()).toEqual(['dir', 'file']);
  });

  test.for(['link', 'link/sub'])('refuses the destination %s', async (destination) => {
    const outside = scratch({ 'sub/x': 'safe' });
    const project = diskProject({ 'site/a': '' });
    symlinkSync(outside, project.file('link'));
    expect(await failureOf(project, stage(project).into(destination))).toMatch(
      /^UNSAFE_DESTINATION: .*'link' is a symlink/,
    );
    expect(readFiles(outside)).toEqual({ 'sub/x': 'safe' });
  });

  test('works below a build folder that is a link, but does not take over what that leads to', async () => {
    const outside = scratch({ mine: 'mine' });
    const project = diskProject({ 'site/a': 'a' });
    symlinkSync(outside, project.file('build'));
    const sync = stage(project);
    await runTask(project, sync);
    expect(await failureOf(project, sync.into('build'))).toMatch(/'build' is a symlink/);
    expect(readFiles(outside)).toEqual({ mine: 'mine', 'stage/a': 'a' });
  });

  test('refuses a folder that holds a source by way of a link', async () => {
    const project = diskProject({ 'site/a': '', 'build/stage/real/x': 'only copy' });
    symlinkSync('../build/stage/real', project.file('site/link'));
    expect(await failureOf(project, stage(project))).toMatch(/holds its own source 'site\/link\/x'/);
    expect(readFiles(project.file('build/stage'))).toEqual({ 'real/x': 'only copy' });
  });

  test.for(['full disk', 'cancellation'])('after a %s the folder is as it was', async (trouble) => {
    const { project, fs } = await memoryProject({
      'site/a': 'new',
      'site/b': 'new',
      'site/c': 'new',
      'build/stage/a': 'old',
      'build/stage/stale': 'old',
    });
    const controller = new AbortController();
    let writes = 0;
    fs.injectErrors((operation, path) => {
      if (operation !== 'writeFile' || !path.includes('stage') || ++writes < 2) return undefined;
      if (trouble === 'full disk') return 'ENOSPC';
      return void controller.abort();
    });
    await failureOf(project, stage(project), { signal: controller.signal });
    expect((await fs.readdir('/project/build/stage')).map(({ name }) => name)).toEqual(['a', 'stale']);
    expect(await fs.readText('/project/build/stage/a')).toBe('old');
  });

  test("asks a subclass's check before it writes", async () => {
    class Careful extends Sync {
      protected override checkDestination(_context: unknown, dir: string) {
        throw new Error(`not ${dir}`);
      }
    }
    const project = diskProject({ a: '' });
    expect(await failureOf(project, project.tasks.create('careful', Careful).from('a').into('out'))).toContain(
      `not ${project.file('out')}`,
    );
    expect(existsSync(project.file('out'))).toBe(false);
  });
});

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

describe('basePlugin', () => {
  test('clean then build leaves the outputs in place, and follows buildDir', async () => {
    const project = diskProject({ a: 'a', 'out/old': '' });
    project.apply(basePlugin);
    project.buildDir = 'out';
    project.tasks.get('assemble').dependsOn(
      project.tasks
        .create('copy', Copy)
        .from('a')
        .into(() => project.buildDir),
    );
    const result = await project.run(['clean', 'build'], { concurrency: 4 });
    expect(readFiles(project.buildDir)).toEqual({ a: 'a' });
    expect(result.outcomeOf(':check')).toBe('UP-TO-DATE');
  });

  test('clean refuses a build folder that is the project', async () => {
    const { project } = await memoryProject({ a: '' });
    project.apply(basePlugin);
    project.buildDir = '.';
    expect(await failureOf(project, project.tasks.get('clean'))).toMatch(/it is the project folder/);
  });
});

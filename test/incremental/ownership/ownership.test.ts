import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { Copy, Delete, DirectoryBuildCache, Sync, Tar } from 'slipway';
import { describe, expect, test } from 'vitest';
import { diskProject, failureOf, memoryProject, outcomeOf, runTask } from '../../support/file-tasks.js';
import { readFiles, scratch, writeFiles } from '../../support/scratch.js';

const remove = (project, path) => rmSync(project.file(path), { recursive: true });
const filesIn = (project, path) => readFiles(project.file(path));
const deleteOf = (project, task) => project.tasks.create('tidy', Delete).delete(task);
const newCache = () => ({ buildCache: new DirectoryBuildCache(scratch()) });

/** Writes `dist/a`, outside the build folder, from `src/a`. */
function generator(project) {
  const task = project.tasks.create('generate');
  task.inputs.sources('src');
  task.outputs.dir('dist').cacheIf(() => true);
  return task.doLast(async ({ fs }) => fs.writeFile('dist/a', `made of ${await fs.readText('src/a')}`));
}

/** Trims `src/a`, which it reaches as an input in the given way. */
function formatter(project, input) {
  const task = project.tasks.create('format');
  task.inputs.sources(input);
  task.outputs.dir('src').cacheIf(() => true);
  return task.doLast(async ({ fs }) => fs.writeFile('src/a', (await fs.readText('src/a')).trim()));
}

/** Replaces the second line of a page that it does not declare as an input. */
function patcher(project) {
  const task = project.tasks.create('patch');
  task.inputs.sources('src');
  task.outputs.file('README').cacheIf(() => true);
  return task.doLast(async ({ fs }) => {
    const [title] = (await fs.readText('README')).split('\n');
    await fs.writeFile('README', `${title}\n${await fs.readText('src/a')}`);
  });
}

describe.for([
  ['the folder itself', () => 'src'],
  ['a pattern that names it', (project) => project.files('.').matching({ include: ['src/**'] })],
  ['a pattern that comes upon it', (project) => project.files('.').matching({ include: ['s*/a'] })],
  ['a link', () => 'link'],
])('a formatter whose input is %s', ([, inputOf]) => {
  function setUp() {
    const project = diskProject({ 'src/a': 'first ' });
    symlinkSync('src', project.file('link'));
    return { project, task: formatter(project, inputOf(project)) };
  }

  test('is never restored over edits', async () => {
    const { project, task } = setUp();
    const options = newCache();
    await runTask(project, task, options);
    writeFiles(project.dir, { 'src/a': 'a day of work ' });
    expect(await outcomeOf(project, task, options)).toBe('EXECUTED');
    expect(filesIn(project, 'src')).toEqual({ a: 'a day of work' });
  });

  test('keeps its sources when it is deleted', async () => {
    const { project, task } = setUp();
    await runTask(project, task);
    expect((await runTask(project, deleteOf(project, task))).warnings).toEqual([
      expect.stringContaining("leaves 'src/a'"),
    ]);
    expect(filesIn(project, 'src')).toEqual({ a: 'first' });
  });
});

describe('a page that a task patches', () => {
  test('keeps its edits, though the cache has an older version', async () => {
    const project = diskProject({ 'src/a': 'one', README: 'Title' });
    const [task, options] = [patcher(project), newCache()];
    await runTask(project, task, options);
    writeFiles(project.dir, { 'src/a': 'two', README: 'Better title' });
    await runTask(project, task, options);
    writeFiles(project.dir, { 'src/a': 'one' });
    await runTask(project, task, options);
    expect(filesIn(project, '.').README).toBe('Better title\none');
  });

  test('outlives the last source, and a Delete of the task', async () => {
    const project = diskProject({ 'src/a': 'one', README: 'Title' });
    const task = patcher(project);
    await runTask(project, task);
    remove(project, 'src');
    expect(await runTask(project, task)).toMatchObject({
      outcome: 'NO-SOURCE',
      warnings: [expect.stringContaining("leaves 'README'")],
    });
    await runTask(project, deleteOf(project, task));
    expect(filesIn(project, '.').README).toBe('Title\none');
  });
});

describe('outside the build folder', () => {
  const CLEARINGS = {
    'a lack of sources': (project, task) => {
      remove(project, 'src');
      return runTask(project, task);
    },
    'a Delete': (project, task) => runTask(project, deleteOf(project, task)),
  };

  test.for(Object.entries(CLEARINGS))('%s removes what the task made, and no other file', async ([, clear]) => {
    const project = diskProject({ 'src/a': 'a' });
    const task = generator(project);
    await runTask(project, task);
    writeFiles(project.dir, { 'dist/mine': 'mine' });
    await clear(project, task);
    expect(filesIn(project, 'dist')).toEqual({ mine: 'mine' });
  });

  test.for(Object.entries(CLEARINGS))('%s leaves a result that was edited', async ([, clear]) => {
    const project = diskProject({ 'src/a': 'a' });
    const task = generator(project);
    await runTask(project, task);
    writeFiles(project.dir, { 'dist/a': 'edited' });
    expect((await clear(project, task)).warnings).toEqual([expect.stringContaining("leaves 'dist/a'")]);
    expect(filesIn(project, 'dist')).toEqual({ a: 'edited' });
  });

  test.for(['fails', 'is cancelled'])("what a run wrote is the task's own even if it %s", async (ending) => {
    const project = diskProject({ 'src/a': 'a' });
    const stop = new AbortController();
    const task = generator(project).doLast(() =>
      ending === 'fails' ? Promise.reject(new Error('No.')) : stop.abort(),
    );
    await expect(project.run([task], { signal: stop.signal })).rejects.toThrow();
    await runTask(project, deleteOf(project, task));
    expect(existsSync(project.file('dist'))).toBe(false);
  });

  test('a result is its own again once a run has wiped an edit out', async () => {
    const project = diskProject({ 'src/a': 'a' });
    const task = generator(project);
    await runTask(project, task);
    writeFiles(project.dir, { 'dist/a': 'edited' });
    await runTask(project, task);
    await runTask(project, deleteOf(project, task));
    expect(existsSync(project.file('dist'))).toBe(false);
  });

  test("a Delete leaves an empty folder of the user's", async () => {
    const project = diskProject({ 'src/a': 'a' });
    const task = generator(project);
    await runTask(project, task);
    mkdirSync(project.file('dist/uploads'));
    await runTask(project, deleteOf(project, task));
    expect(readdirSync(project.file('dist'))).toEqual(['uploads']);
  });

  test("a restore gives way to a user's file", async () => {
    const project = diskProject({ 'src/a': 'one' });
    const [task, options] = [generator(project), newCache()];
    await runTask(project, task, options);
    writeFiles(project.dir, { 'dist/mine': 'mine' });
    expect(await outcomeOf(project, task, options)).toBe('EXECUTED');
    expect(filesIn(project, 'dist')).toEqual({ a: 'made of one', mine: 'mine' });
  });

  test('a restore keeps a copy of what no record explains', async () => {
    const options = newCache();
    const [first, second] = [diskProject({ 'src/a': 'one' }), diskProject({ 'src/a': 'one', 'dist/a': 'old' })];
    await runTask(first, generator(first), options);
    expect(await outcomeOf(second, generator(second), options)).toBe('FROM-CACHE');
    expect(Object.values(filesIn(second, '.slipway/replaced'))).toEqual(['old']);
  });
});

describe.for([Copy, Sync])('a Delete of a $name', (type) => {
  test('that never ran removes only what equals its sources', async () => {
    const project = diskProject({ 's/a': 'a', 's/b': 'b', 'conf/a': 'a', 'conf/b': 'mine' });
    await runTask(project, deleteOf(project, project.tasks.create('copy', type).from('s').into('conf')));
    expect(filesIn(project, 'conf')).toEqual({ b: 'mine' });
  });

  test('removes copies whose source has gone, and leaves edited ones', async () => {
    const project = diskProject({ 's/a': 'a', 's/b': 'b' });
    const copy = project.tasks.create('copy', type).from('s').into('conf');
    await runTask(project, copy);
    remove(project, 's/a');
    await runTask(project, copy);
    writeFiles(project.dir, { 'conf/b': 'edited' });
    await runTask(project, deleteOf(project, copy));
    expect(filesIn(project, 'conf')).toEqual({ b: 'edited' });
  });
});

test.for(['build/a.tar', 'release/a.tar'])('an empty archive leaves no %s, even without a record', async (path) => {
  const project = diskProject({ [path]: 'old' });
  const tar = Object.assign(project.tasks.create('pack', Tar).from('pages'), { archiveFile: path });
  expect(await outcomeOf(project, tar)).toBe('NO-SOURCE');
  expect(existsSync(project.file(path))).toBe(false);
});

describe('a task never takes its own output for a source', () => {
  test.for([Copy, Sync])('when a link leads a $name there', async (type) => {
    const project = diskProject({ 'site/a': 'a', 'build/out/.keep': '' });
    remove(project, 'build/out/.keep');
    symlinkSync('../build/out', project.file('site/preview'));
    const task = project.tasks.create('stage', type).from('site').into('build/out');
    await runTask(project, task);
    expect(await outcomeOf(project, task)).toBe('UP-TO-DATE');
    expect(filesIn(project, 'build/out')).toEqual({ a: 'a' });
  });

  test('when its input is a link to the folder above', async () => {
    const project = diskProject({ 'site/a': 'a' });
    symlinkSync('site', project.file('link'));
    const task = project.tasks.create('index').doLast(({ fs }) => fs.writeFile('site/index', 'a'));
    task.inputs.dir('link');
    task.outputs.file('site/index');
    await runTask(project, task);
    expect(await outcomeOf(project, task)).toBe('UP-TO-DATE');
  });

  test('when a Copy writes beside its sources, with or without its record', async () => {
    const project = diskProject({ 'conf/a': 'one' });
    const copy = project.tasks.create('backup', Copy).from('conf').into('conf').rename(/$/, '.bak');
    await runTask(project, copy);
    writeFiles(project.dir, { 'conf/a': 'two' });
    await runTask(project, copy);
    remove(project, '.slipway');
    await runTask(project, copy);
    expect(filesIn(project, 'conf')).toEqual({ a: 'two', 'a.bak': 'two' });
  });
});

test('a Sync refuses to remove what a pattern selects from further up', async () => {
  const project = diskProject({ README: 'r', 'docs/guide': 'by hand' });
  const sync = project.tasks.create('sync', Sync).from('.').include('README', 'docs/**').into('docs');
  expect(await failureOf(project, sync)).toMatch(/holds its own source 'docs\/guide'/);
  expect(filesIn(project, 'docs')).toEqual({ guide: 'by hand' });
});

test('a Delete of a task whose output is the project is refused', async () => {
  const { project } = await memoryProject({ mine: 'mine' });
  const task = project.tasks.create('everywhere');
  task.outputs.dir('.');
  expect(await failureOf(project, deleteOf(project, task))).toMatch(/it is the project folder/);
});

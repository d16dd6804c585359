// outputs.none() and outputs.cleanBeforeRun().
import { Copy, DirectoryBuildCache, Exec, Sync, Zip } from 'slipway';
import { describe, expect, test } from 'vitest';
import { failureOf, memoryProject, outcomeOf, runTask } from '../support/file-tasks.js';

describe('a check without outputs', () => {
  async function linting() {
    const { project, fs } = await memoryProject({ 'src/a': 'good' });
    const lint = project.tasks.create('lint').doLast(async ({ fs }) => {
      if ((await fs.readText('src/a')) === 'bad') throw new Error('bad');
    });
    lint.inputs.dir('src');
    lint.outputs.none();
    return { project, fs, lint };
  }

  test('is up to date on its inputs, but never after a failure', async () => {
    const { project, fs, lint } = await linting();
    expect(await runTask(project, lint)).toMatchObject({ outcome: 'EXECUTED', warnings: [] });
    expect(await outcomeOf(project, lint)).toBe('UP-TO-DATE');
    await fs.writeFile('/project/src/a', 'bad');
    expect([await failureOf(project, lint), await failureOf(project, lint)]).toEqual(Array(2).fill('undefined: bad'));
  });

  test('can pass from a cache', async () => {
    const { project, fs, lint } = await linting();
    const buildCache = new DirectoryBuildCache('/cache');
    lint.outputs.cacheIf(() => true);
    await runTask(project, lint, { buildCache });
    await fs.remove('/project/.slipway');
    expect(await runTask(project, lint, { buildCache })).toMatchObject({ outcome: 'FROM-CACHE', warnings: [] });
  });

  test("gets a warning if nothing but a program's settings could make it run again", async () => {
    const { project, adapters } = await memoryProject();
    adapters.processes.define('eslint', () => undefined);
    const lint = Object.assign(project.tasks.create('lint', Exec), { executable: 'eslint' });
    lint.outputs.none();
    expect((await runTask(project, lint)).warnings).toEqual([expect.stringContaining('but no inputs')]);
  });
});

describe('cleaning before a run', () => {
  async function compiling(files = {}, output = 'lib') {
    const { project, fs } = await memoryProject({ 'src/a': 'a', 'src/old': 'old', ...files });
    const compile = project.tasks.create('compile').doLast(async ({ fs, inputChanges }) => {
      for (const file of (await inputChanges()).added) await fs.copyFile(file, file.replace('src', output));
    });
    compile.inputs.dir('src');
    compile.outputs.dir(output).cleanBeforeRun();
    const namesIn = async (folder) => (await fs.readdir(`/project/${folder}`)).map(({ name }) => name).sort();
    return { project, fs, compile, namesIn };
  }

  test('no result outlives its source, and an incremental action builds everything', async () => {
    const { project, fs, compile, namesIn } = await compiling();
    await runTask(project, compile);
    expect(await outcomeOf(project, compile)).toBe('UP-TO-DATE');
    await fs.remove('/project/src/old');
    expect(await runTask(project, compile)).toMatchObject({ outcome: 'EXECUTED', warnings: [] });
    expect([await namesIn('lib'), await fs.stat('/project/.slipway/replaced')]).toEqual([['a'], undefined]);
  });

  test('a copy is kept of what the task did not make, and a link goes without its target', async () => {
    const { project, fs, compile, namesIn } = await compiling({ 'lib/deep/notes': 'mine', 'kept/file': '' });
    await fs.symlink('../kept', '/project/lib/link');
    await runTask(project, compile);
    const [folder] = await namesIn('.slipway/replaced');
    expect(await fs.readText(`/project/.slipway/replaced/${folder}/lib/deep/notes`)).toBe('mine');
    expect([await namesIn('lib'), await namesIn('kept')]).toEqual([['a', 'old'], ['file']]);
  });

  test('what another task of the run wrote stays', async () => {
    const { project, fs, namesIn } = await compiling({ 'assets/logo': '' });
    project.tasks.create('assets', Copy).from('assets').into('lib');
    await project.run(['assets', 'compile']);
    await fs.remove('/project/src/old');
    await project.run(['assets', 'compile']);
    expect(await namesIn('lib')).toEqual(['a', 'logo']);
  });

  test('a Copy removes its own old copies, and nothing else of its folder', async () => {
    const { project, fs, namesIn } = await compiling({ 'site/mine': '' });
    const copy = project.tasks.create('copy', Copy).from('src').into('site');
    await runTask(project, copy);
    await fs.remove('/project/src/old');
    await runTask(project, copy);
    copy.outputs.cleanBeforeRun();
    await runTask(project, copy);
    expect([await namesIn('site'), await outcomeOf(project, copy)]).toEqual([['a', 'mine'], 'UP-TO-DATE']);
  });

  test('a Sync keeps what it preserves, and a Zip is written anew', async () => {
    const { project, fs, namesIn } = await compiling({ 'site/logs/today': '' });
    const tasks = [
      project.tasks.create('sync', Sync).from('src').into('site').preserve('logs/'),
      project.tasks.create('zip', Zip).from('src'),
    ];
    for (const task of tasks) task.outputs.cleanBeforeRun();
    await project.run(tasks);
    await fs.remove('/project/src/old');
    await project.run(tasks);
    expect([await namesIn('site'), await namesIn('site/logs')]).toEqual([['a', 'logs'], ['today']]);
    expect((await project.run(tasks)).tasks.map(({ outcome }) => outcome)).toEqual(['UP-TO-DATE', 'UP-TO-DATE']);
  });

  test.for([
    ['.', 'it is the project folder'],
    ['/home/user', 'it is the home folder'],
    ['/', 'it is the root'],
    ['src', "it is its own source 'src'"],
    ['linked', "'linked' is a symlink"],
    ['linked/below', "'linked' is a symlink"],
  ])('it refuses %s, and removes nothing', async ([output, reason]) => {
    const files = { 'real/below/file': '', '/home/user/file': '' };
    const { project, fs, compile, namesIn } = await compiling(files, output);
    await fs.symlink('real', '/project/linked');
    expect(await failureOf(project, compile)).toMatch(new RegExp(`^UNSAFE_DESTINATION: .*${reason}`));
    expect([await namesIn('src'), await namesIn('real/below')]).toEqual([['a', 'old'], ['file']]);
  });

  test('it refuses a file that a pattern selects from further up', async () => {
    const { project, compile, namesIn } = await compiling({ 'lib/hand.ts': '' });
    compile.inputs.files(project.files('.').matching({ include: ['**/*.ts'] }));
    expect(await failureOf(project, compile)).toContain("will not remove 'lib/hand.ts': it is its own source");
    expect(await namesIn('lib')).toEqual(['hand.ts']);
  });

  test('without outputs it gets a warning', async () => {
    const { project } = await memoryProject();
    const task = project.tasks.create('compile').doLast(() => undefined);
    task.outputs.cleanBeforeRun();
    expect((await runTask(project, task)).warnings).toEqual([expect.stringContaining('but no outputs')]);
  });
});

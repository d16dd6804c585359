import { execFileSync } from 'node:child_process';
import { readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { DirectoryBuildCache, Exec, nodeAdapters, Project, Tar, Zip } from 'slipway';
import { expect, test } from 'vitest';
import { diskProject, memoryProject, outcomeOf, runTask } from '../support/file-tasks.js';
import { need } from '../support/programs.js';
import { settled } from '../support/runs.js';
import { readFiles, scratch, writeFiles } from '../support/scratch.js';
import { builder } from './builds.js';

test('the place of an input outside the project counts, but not the place of the checkout', async () => {
  const buildCache = new DirectoryBuildCache(scratch());
  const [one, two] = [0, 1].map(() => scratch({ 'app/src/a': 'a', 'plugins/old/plugin.json': '{}' }));
  const outcomeIn = async (dir) => {
    const plugins = readdirSync(join(dir, 'plugins')).map((name) => join(dir, 'plugins', name, 'plugin.json'));
    const configure = (task) => task.doLast(({ fs }) => fs.writeFile('out/a', 'a')).inputs.files(plugins);
    return (await builder(join(dir, 'app'), configure)({ buildCache })).outcome;
  };
  await outcomeIn(one);
  expect(await outcomeIn(two)).toBe('FROM-CACHE');
  renameSync(join(two, 'plugins/old'), join(two, 'plugins/new'));
  expect(await outcomeIn(two)).toBe('EXECUTED');
});

test.for(['onOutput', 'onExit'])('the code of %s counts', async (setting) => {
  const project = diskProject({ out: '' });
  const exec = Object.assign(project.tasks.create('run', Exec), { executable: process.execPath, args: ['-v'] });
  exec.outputs.file('out');
  exec[setting] = () => 'one';
  await runTask(project, exec);
  expect(await outcomeOf(project, exec)).toBe('UP-TO-DATE');
  exec[setting] = () => 'two';
  expect(await outcomeOf(project, exec)).toBe('EXECUTED');
});

test.for([Zip, Tar])('so does the archive adapter of a $name', async (type) => {
  const project = diskProject();
  const task = project.tasks.create('pack', type).addFile('a', 'a');
  const buildCache = new DirectoryBuildCache(scratch());
  await runTask(project, task, { buildCache });

  const real = nodeAdapters().archives;
  const archives = { zip: (entries) => real.zip(entries, { level: 0 }), tar: (entries) => real.tar(entries) };
  expect(await outcomeOf(project, task, { buildCache, adapters: { archives } })).toBe('EXECUTED');
});

test("a cache's files are no source, whether or not the run uses the cache", async () => {
  const project = diskProject({ 'index.js': '' });
  const zip = project.tasks.create('pack', Zip).from('.').exclude('build');
  const withCache = { buildCache: new DirectoryBuildCache('.cache') };
  await runTask(project, zip, withCache);
  expect(await outcomeOf(project, zip)).toBe('UP-TO-DATE');

  rmSync(project.file('.cache/.gitignore'));
  expect(await outcomeOf(project, zip, withCache)).toBe('UP-TO-DATE');
  writeFiles(project.dir, { '.cache/notes': 'mine' });
  expect(await outcomeOf(project, zip, withCache)).toBe('EXECUTED');
});

test.for([[{}], [{ 'cache/notes': '' }]])('Git ignores them, and no others: %j', async ([files], context) => {
  need(context, 'git');
  const dir = scratch({ 'src/a': 'a', ...files });
  await builder(dir)({ buildCache: new DirectoryBuildCache('cache') });
  execFileSync('git', ['init', '--quiet'], { cwd: dir });
  const untracked = execFileSync('git', ['ls-files', '--others', '--exclude-standard', 'cache'], { cwd: dir });
  expect(String(untracked).split('\n').filter(Boolean)).toEqual(Object.keys(files));
});

test('after a restore that fails midway, the task runs from scratch', async () => {
  const { project, fs } = await memoryProject({ 'src/a': 'one', 'src/b': 'b' });
  const task = project.tasks.create('shout').doLast(async ({ inputChanges }) => {
    const { added, changed } = await inputChanges();
    for (const file of [...added, ...changed]) await fs.copyFile(file, file.replace('src', 'out'));
  });
  task.inputs.dir('src');
  task.outputs.dir('out').cacheIf(() => true);
  const options = { buildCache: new DirectoryBuildCache('/cache') };
  for (const text of ['one', 'two']) {
    await fs.writeFile('/project/src/a', text);
    await runTask(project, task, options);
  }

  await fs.writeFile('/project/src/a', 'one');
  fs.injectErrors((operation, path) =>
    operation === 'rename' && path.startsWith('/project/.slipway-') ? 'EBUSY' : undefined,
  );
  expect(await runTask(project, task, options)).toMatchObject({
    outcome: 'EXECUTED',
    warnings: [expect.stringContaining('EBUSY')],
  });
  expect([await fs.readText('/project/out/a'), await fs.readText('/project/out/b')]).toEqual(['one', 'b']);
});

test.for(['file', 'dir'])('an output %s that was not written gets a warning', async (kind) => {
  const { project } = await memoryProject();
  const task = project.tasks.create('bundle').doLast(({ fs }) => fs.writeFile('dist/a', 'a'));
  task.outputs[kind]('build/a');
  expect((await runTask(project, task)).warnings).toEqual([
    expect.stringContaining("declares 'build/a' as its output"),
  ]);
});

test.for([
  ['another text', 'beta', ['FILE_CHANGED']],
  ['the same text', 'alpha', []],
])('a run whose intermediate result another run has replaced with %s', async ([, other, codes]) => {
  const dir = scratch();
  function projectFor(customer) {
    const project = new Project({ name: 'shop', dir });
    const script = project.tasks.create('script').doLast(({ fs }) => fs.writeFile('build/script', customer));
    script.inputs.property('customer', customer);
    script.outputs.file('build/script');
    Object.assign(project.tasks.create('pack', Tar).from(script), { archiveVersion: customer });
    return project;
  }
  const first = projectFor('alpha');
  const between = first.tasks.create('between').dependsOn('script');
  between.doLast(() => projectFor(other).run(['script'], { rerun: true }));
  first.tasks.get('pack').dependsOn(between);

  const { failures } = await settled(first.run(['pack']));
  expect(failures.map(({ error }) => error.code)).toEqual(codes);
  expect(readFiles(dir)['build/distributions/shop-alpha.tar'] ?? '').not.toContain('beta');
});

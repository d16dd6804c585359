import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { CreateStartScripts, Project } from 'slipway';
import { expect, test } from 'vitest';
import { need } from '../../support/programs.js';
import { readFiles, scratch } from '../../support/scratch.js';
import { runScript, standInJdk } from '../../support/shells.js';
import { demoProject } from '../support.js';

test('what a doLast does to a script is shipped', async (context) => {
  need(context, 'sh');
  const { project, start } = demoProject();
  project.tasks
    .get('startScripts', CreateStartScripts)
    .doLast(async ({ task, fs }) =>
      fs.writeFile(task.unixScript, (await fs.readText(task.unixScript)).replace('demo.Main', 'demo.Edited')),
    );
  await project.run(['installDist']);
  expect(start().args?.at(-1)).toBe('demo.Edited');
});

test('the task works without the plugin, and removes nothing from a folder that it is given', async (context) => {
  need(context, 'sh');
  const dir = scratch({ 'a.jar': 'a', 'out/mine.txt': 'mine' });
  const project = new Project({ name: 'plain', dir });
  project.tasks.register('scripts', CreateStartScripts, (task) => {
    Object.assign(task.application, { applicationName: 'tool', mainClass: 'tool.Main' }).classpath.from('a.jar');
    task.outputDir = 'out';
  });
  await project.run(['scripts']);
  expect(Object.keys(readFiles(join(dir, 'out')))).toEqual(['bin/tool', 'bin/tool.bat', 'mine.txt']);
  expect(runScript('sh', join(dir, 'out/bin/tool'), { env: { JAVA_HOME: standInJdk(dir) } }).args).toEqual([
    '-classpath',
    join(dir, 'out/lib/a.jar'),
    'tool.Main',
  ]);
});

test.for(['depends', 'stands alone'])('a second task that shares the folder and %s ships too', async (how, context) => {
  need(context, 'sh');
  const { project, app, start, home } = demoProject({ 'conf/a': '', 'admin.jar': 'admin' });
  Object.assign(app.classpath, { libraryDir: 'jars', trailingEntries: ['plugins/*'] });
  app.classpath.additionalClasspath.from('conf', (spec) => spec.into('conf'));
  const first = project.tasks.get('startScripts', CreateStartScripts);
  const second = project.tasks.register('adminScripts', CreateStartScripts, (task) => {
    Object.assign(task.application, { applicationName: 'admin', mainClass: 'demo.Admin' });
    task.application.classpath.from(first.application.classpath, 'admin.jar');
    task.outputDir = first.outputDir;
  });
  if (how === 'depends') first.dependsOn(second);

  await project.run(['installDist']);
  app.defaultJvmOpts = ['-ea'];
  const result = await project.run(['installDist'], { concurrency: 4 });
  expect(result.tasks.flatMap(({ warnings }) => warnings)).toEqual([]);
  expect(result.outcomeOf('adminScripts')).toBe('UP-TO-DATE');

  const classpath = ['jars/z.jar', 'jars/a.jar', 'jars/admin.jar', 'conf', 'plugins/*'].map((path) => join(home, path));
  expect(start({}, 'bin/admin').args).toEqual(['-classpath', classpath.join(':'), 'demo.Admin']);
  expect(readFiles(home)['jars/admin.jar']).toBe('admin');
});

test("the task removes its own earlier scripts, and nobody else's files", async () => {
  const { project, app, dir } = demoProject({ 'build/scripts/migrate.js': '' });
  await project.run(['startScripts']);
  Object.assign(app.startScripts, { launchDir: 'start', platforms: ['unix'] });
  await project.run(['startScripts']);
  expect(readdirSync(join(dir, 'build/scripts'), { recursive: true })).toEqual(['migrate.js', 'start', 'start/demo']);
});

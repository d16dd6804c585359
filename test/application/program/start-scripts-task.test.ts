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

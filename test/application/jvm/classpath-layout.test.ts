import { applicationPlugin, Project } from 'slipway';
import { expect, test } from 'vitest';
import { scratch } from '../../support/scratch.js';
import { demoProject } from '../support.js';

test('a classpath that is empty, or lacks a folder that it names, gets a warning', async () => {
  const project = new Project({ name: 'demo', dir: scratch() });
  const app = Object.assign(project.apply(applicationPlugin), { mainClass: 'demo.Main' });
  app.classpath.additionalClasspath.from('conf', project.files('absent').matching());
  expect((await project.run(['startScripts'])).resultOf('startScripts')?.warnings).toEqual([
    expect.stringContaining("names 'conf'"),
    expect.stringContaining('is empty'),
  ]);
});

test('a folder of jars on the classpath gets a warning', async () => {
  const { project } = demoProject({}, (app) => app.classpath.from('libs'));
  expect((await project.run(['startScripts'])).resultOf('startScripts')?.warnings).toEqual([
    expect.stringContaining('does not read the jars'),
  ]);
});

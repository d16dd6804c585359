import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ApplicationDistributionSpec, applicationPlugin, distributionPlugin, Project } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { readFiles, scratch } from '../../support/scratch.js';
import { demoProject } from '../support.js';

const FILES = {
  'libs/app.jar': 'app',
  'libs/guava.jar': 'guava',
  'conf/a/app.properties': 'a=1',
  'conf/notes.txt': '',
  'README.md': 'read me',
  'src/dist/NOTICE': 'notice',
};
const SHIPPED = [
  'README.md',
  'configuration/a/app.properties',
  'launch/greeter',
  'launch/greeter.bat',
  'libraries/app.jar',
  'libraries/guava.jar',
];

function configure(app: ApplicationDistributionSpec) {
  Object.assign(app, { applicationName: 'greeter', mainClass: 'com.example.Main' });
  app.classpath.from('libs/app.jar', 'libs/guava.jar').libraryDir = 'libraries';
  app.classpath.additionalClasspath.from('conf', (spec) => spec.include('**/*.properties').into('configuration'));
  app.startScripts.launchDir = 'launch';
  app.contents.from('README.md');
  return app;
}

async function inMemory(dir: string) {
  const adapters = memoryAdapters();
  for (const [path, text] of Object.entries(FILES)) await adapters.fs.writeFile(join(dir, path), text);
  return adapters;
}

test('memory adapters give the same bytes as the disk, and touch no disk', async () => {
  const dir = resolve('/no/such/greeter');
  const adapters = await inMemory(dir);
  const projects = [
    new Project({ name: 'greeter', version: '1.0', dir, adapters }),
    new Project({ name: 'greeter', version: '1.0', dir: scratch(FILES) }),
  ];
  const built = [];
  for (const project of projects) {
    configure(project.apply(applicationPlugin));
    for (const archive of ['distZip', 'distTar']) {
      Object.assign(project.tasks.get(archive), { timestamp: new Date(2020, 0) });
    }
    await project.run(['installDist', 'distZip', 'distTar']);
    const outputs = [
      'distributions/greeter-1.0.zip',
      'distributions/greeter-1.0.tar',
      'install/greeter/launch/greeter',
    ];
    const contents = outputs.map((path) => project.adapters.fs.readFile(join(project.buildDir, path)));
    built.push((await Promise.all(contents)).map((bytes) => Buffer.from(bytes).toString('base64')));
  }
  expect(built[0]).toEqual(built[1]);
  expect(existsSync('/no')).toBe(false);
  expect(Object.keys(readFiles(join(projects[1]!.buildDir, 'install/greeter')))).toEqual(['NOTICE', ...SHIPPED]);
  expect(adapters.archives.requests[0]!.entries.filter(({ type }) => type === 'file').map(({ path }) => path)).toEqual(
    ['NOTICE', ...SHIPPED].map((path) => `greeter-1.0/${path}`),
  );
});

test('a spec gives its entries without a project', async () => {
  const dir = resolve('/greeter');
  const files = (await configure(new ApplicationDistributionSpec()).entries({ ...(await inMemory(dir)), dir })).filter(
    ({ type }) => type === 'file',
  );
  expect(files.map(({ path, mode }) => [path, mode])).toEqual(
    SHIPPED.map((path) => [path, path.startsWith('launch/') ? 0o755 : 0o644]),
  );
});

test('what cannot be assigned says what to use, and a subclass may have more settings', async () => {
  const { project, app } = demoProject();
  expect(() => Object.assign(app, { classpath: ['a.jar'] })).toThrow('classpath.from');
  expect(() => Object.assign(app, { contents: 'docs' })).toThrow('contents.from');
  expect(() => Object.assign(project.tasks.get('startScripts'), { defaultJvmOpts: ['-ea'] })).toThrow(
    'application.defaultJvmOpts',
  );
  class Service extends ApplicationDistributionSpec {
    port = 8080;
  }
  Object.assign(project.apply(distributionPlugin).add('service', new Service()), {
    mainClass: 'demo.Service',
  }).classpath.from('libs/a.jar');
  await project.run(['installServiceDist']);
});

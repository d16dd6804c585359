import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { appHome, ApplicationDistributionSpec, arg, resolveOption, UnixStartScriptGenerator } from 'slipway';
import { expect, test } from 'vitest';
import { need } from '../../support/programs.js';
import { demoProject } from '../support.js';

test('a value that Windows cannot carry fails the build until that platform is left out', async (context) => {
  need(context, 'sh');
  const { project, app, home, start } = demoProject();
  app.defaultJvmOpts = ['-Da=one\ntwo'];
  await expect(project.run(['installDist'])).rejects.toMatchObject({ cause: { code: 'UNSUPPORTED_SCRIPT_VALUE' } });
  app.startScripts.platforms = ['unix'];
  await project.run(['installDist']);
  expect(readdirSync(join(home, 'bin'))).toEqual(['demo']);
  expect(start().args?.[0]).toBe('-Da=one\ntwo');
});

test.for<[string, (app: ApplicationDistributionSpec) => unknown, string]>([
  [
    'a missing jar on the additional classpath',
    (app) => app.classpath.additionalClasspath.from('gone.jar'),
    "classpath.additionalClasspath names 'gone.jar'",
  ],
  [
    'a name that Windows forbids',
    (app) => Object.assign(app, { applicationName: 'a:b' }),
    "cannot carry 'bin/a:b.bat'",
  ],
  [
    'a name that Windows reserves',
    (app) => Object.assign(app, { applicationName: 'aux' }),
    "cannot carry 'bin/aux.bat'",
  ],
  [
    'a generator that returns its text',
    (app) => Object.assign(app.startScripts, { unixStartScriptGenerator: { generateScript: () => '#!/bin/sh' } }),
    'destination.write()',
  ],
  [
    'a path in place of a template',
    (app) => Object.assign(app.startScripts.unixStartScriptGenerator, { template: 'templates/start.sh' }),
    'startScripts.unixTemplateFile',
  ],
  [
    'a misspelt generator setting',
    (app) => Object.assign(app.startScripts.unixStartScriptGenerator, { variable: {} }),
    "Did you mean 'variables'",
  ],
  [
    'quoting what is not set',
    (app) =>
      Object.assign(app.startScripts.unixStartScriptGenerator, { template: 'java <%= it.quote(it.mainModule) %>' }),
    'is undefined',
  ],
  [
    'printing an object',
    (app) => Object.assign(app.startScripts.unixStartScriptGenerator, { template: 'java <%= it.lines %>' }),
    'afterHome',
  ],
])('%s gives no script', async ([, spoil, message]) => {
  const { project, dir } = demoProject({}, spoil);
  await expect(project.run(['installDist'])).rejects.toThrow(message);
  expect(existsSync(join(dir, 'build'))).toBe(false);
});

test('a generator that is asynchronous, or none at all, is refused', async () => {
  const { project, app } = demoProject();
  expect(() => Object.assign(app.startScripts, { windowsStartScriptGenerator: undefined })).toThrow(
    'startScripts.platforms',
  );
  app.startScripts.unixStartScriptGenerator = {
    generateScript: async (_, out) => out.write(await Promise.resolve('late')),
  };
  await expect(project.run(['installDist'])).rejects.toThrow('returned a promise');
});

test('several launchers share one library folder', async (context) => {
  need(context, 'sh');
  const { project, app, start, home } = demoProject();
  Object.assign(app, { defaultJvmOpts: ['-Dshared'], appNameSystemProperty: 'name' });
  app.launchers.push(
    { applicationName: 'demo-admin', mainClass: 'demo.Admin', defaultJvmOpts: ['-Down'] },
    { applicationName: 'alias' },
  );
  await project.run(['installDist']);
  const classpath = `${home}/lib/z.jar:${home}/lib/a.jar`;
  const env = { DEMO_OPTS: '-Dmain', DEMO_ADMIN_OPTS: '-Dadmin' };
  expect(start(env).args).toEqual(['-Dshared', '-Dname=demo', '-Dmain', '-classpath', classpath, 'demo.Main']);
  expect(start(env, 'bin/demo-admin').args).toEqual([
    '-Down',
    '-Dname=demo-admin',
    '-Dadmin',
    '-classpath',
    classpath,
    'demo.Admin',
  ]);
  expect(start(env, 'bin/alias').args).toEqual(['-Dshared', '-Dname=alias', '-classpath', classpath, 'demo.Main']);

  app.mainClass = undefined;
  app.launchers.pop();
  await project.run(['installDist']);
  expect(readdirSync(join(home, 'bin'))).toEqual(['demo-admin', 'demo-admin.bat']);
});

test('further generators write beside the two, once or for each launcher', async (context) => {
  need(context, 'sh');
  const { project, app, start, read, home } = demoProject();
  app.defaultJvmOpts = [arg`-Dconf=${appHome}/conf`];
  app.launchers.push({ applicationName: 'admin' });
  app.startScripts
    .addGenerator((name) => `units/${name}.service`, {
      generateScript: (details, out) =>
        out.write(`${details.scriptRelPath} ${resolveOption(details.defaultJvmOpts![0]!, { appHome: '/opt' })}`),
    })
    .addGenerator(
      'bin/debug',
      {
        generateScript: (details, out) =>
          new UnixStartScriptGenerator().generateScript({ ...details, defaultJvmOpts: ['-Ddebug'] }, out),
      },
      { mode: 0o755 },
    );
  await project.run(['installDist']);
  expect([read('units/demo.service'), read('units/admin.service')]).toEqual([
    'bin/demo -Dconf=/opt/conf',
    'bin/admin -Dconf=/opt/conf',
  ]);
  expect(['bin/debug', 'units/demo.service'].map((path) => statSync(join(home, path)).mode & 0o777)).toEqual([
    0o755, 0o644,
  ]);
  expect(start({}, 'bin/debug').args?.[0]).toBe('-Ddebug');
});

import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import {
  appHome,
  arg,
  CreateStartScripts,
  EscapeHandler,
  Project,
  resolveOption,
  ScriptGenerator,
  UnixStartScriptGenerator,
} from 'slipway';
import type { ApplicationDistributionSpec, JavaAppStartScriptGenerationDetails, Writer } from 'slipway';
import { describe, expect, test } from 'vitest';
import { need } from '../support/programs.js';
import { readFiles, scratch, writeFiles } from '../support/scratch.js';
import { generate, runScript, standInJdk } from '../support/shells.js';
import { demoProject } from './support.js';

type Details = JavaAppStartScriptGenerationDetails;
type Holder = ApplicationDistributionSpec['startScripts'] | CreateStartScripts;

const TEMPLATE =
  '#!/bin/sh\r\n<% if (it.loud) { -%>\r\necho "<%= it.greeting %>"\r\n<% } -%>\r\nexec "$JAVA_HOME/bin/java" <%= it.defaultJvmOpts %> <%= it.target %>\r\n';

describe.for(['spec', 'task'])('from the %s', (side) => {
  async function launchAfter(reshape: (holder: Holder) => void, env: Record<string, string> = {}) {
    const demo = demoProject();
    demo.app.defaultJvmOpts = ['-Dport=$PORT', '-Dhome=$APP_HOME'];
    demo.app.mainClass = 'demo.Outer$Main';
    reshape(side === 'spec' ? demo.app.startScripts : demo.project.tasks.get('startScripts', CreateStartScripts));
    await demo.project.run(['installDist']);
    return { ...demo.start({ PORT: '8 1', ...env }), home: demo.home };
  }

  test('a template is replaced', async (context) => {
    need(context, 'sh');
    const result = await launchAfter((holder) =>
      Object.assign(holder.unixStartScriptGenerator, {
        template: `\uFEFF${TEMPLATE}`,
        variables: { loud: true, greeting: 'ahoy' },
      }),
    );
    expect(result).toMatchObject({ stdout: 'ahoy\n', args: ['-Dport=$PORT', '-Dhome=$APP_HOME', 'demo.Outer$Main'] });
  });

  test('lines are added at their places', async (context) => {
    need(context, 'sh');
    const { stdout, args, home } = await launchAfter(({ unixStartScriptGenerator: generator }) => {
      generator
        .addLines('beforeLaunch', 'JAVA_OPTS=-Dlate=1', 'echo last')
        .addLines('afterHome', 'echo "$APP_HOME"\r\necho more')
        .addLines('start', 'echo "first${APP_HOME-}"');
    });
    expect(stdout).toBe(`first\n${home}\nmore\nlast\n`);
    expect(args?.[2]).toBe('-Dlate=1');
  });

  test('without the $ rule, options expand and names do not', async (context) => {
    need(context, 'sh');
    const { args, home } = await launchAfter((holder) =>
      holder.unixStartScriptGenerator.escapeHandler.removeReplacement('$'),
    );
    expect(args).toEqual(['-Dport=8 1', `-Dhome=${home}`, '-classpath', expect.any(String), 'demo.Outer$Main']);
  });

  test('rules are added and changed', async (context) => {
    need(context, 'sh');
    const { args } = await launchAfter(({ unixStartScriptGenerator: { escapeHandler } }) => {
      escapeHandler.addReplacement('$APP_HOME', '$APP_HOME/..');
      escapeHandler.replacements.set('$', '#');
    });
    expect(args?.slice(0, 2)).toEqual(['-Dport=#PORT', expect.stringMatching(/^-Dhome=\/.*\/demo\/\.\.$/)]);
  });

  test('a swapped handler applies its rules alone', async (context) => {
    need(context, 'sh');
    const handler = new EscapeHandler();
    handler.addReplacement('port', 'harbour');
    expect((await launchAfter((holder) => (holder.unixStartScriptGenerator.escapeHandler = handler))).args?.[0]).toBe(
      '-Dharbour=8 1',
    );
  });

  test('the default generator is wrapped', async (context) => {
    need(context, 'sh');
    class Wrapper extends ScriptGenerator<Details> {
      generateScript(details: Details, destination: Writer) {
        destination.write(
          generate(new UnixStartScriptGenerator(), { ...details, defaultJvmOpts: ['-Dwrapped'] }).replace(
            '\n',
            '\necho wrapper\n',
          ),
        );
      }
    }
    expect(await launchAfter((holder) => (holder.unixStartScriptGenerator = new Wrapper()))).toMatchObject({
      stdout: 'wrapper\n',
      args: ['-Dwrapped', '-classpath', expect.any(String), 'demo.Outer$Main'],
    });
  });

  test('a plain object replaces the generator', async (context) => {
    need(context, 'sh');
    const { stdout } = await launchAfter((holder) => {
      holder.unixStartScriptGenerator = {
        generateScript: (details, out) =>
          void out.write(`echo ${details.scriptRelPath} ${details.optsEnvironmentVar} ${details.classpath.join()}`),
      };
    });
    expect(stdout).toBe('bin/demo DEMO_OPTS lib/z.jar,lib/a.jar\n');
  });
});

test.for([
  ['UTF-8', Buffer.from(TEMPLATE)],
  ['UTF-8 with a BOM', Buffer.from(`\uFEFF${TEMPLATE}`)],
  ['UTF-16', Buffer.from(`\uFEFF${TEMPLATE}`, 'utf16le')],
] as const)('a template file in %s gives a script that runs', async ([, bytes], context) => {
  need(context, 'sh');
  const { project, app, start, read } = demoProject({ 'start.txt': bytes });
  app.startScripts.unixTemplateFile = 'start.txt';
  app.startScripts.unixStartScriptGenerator.variables = { loud: true, greeting: 'olá' };
  await project.run(['installDist']);
  expect(read('bin/demo')).toMatch(/^#!\/bin\/sh\n/);
  expect(start()).toMatchObject({ stdout: 'olá\n', args: ['demo.Main'] });
  expect(app.startScripts.unixStartScriptGenerator.template).toBe(new UnixStartScriptGenerator().template);
});

test('a template file that is in another encoding, empty, or for a generator without a template, is refused', async () => {
  const { project, app, dir } = demoProject({ 'start.txt': Buffer.from('echo olá', 'latin1') });
  app.startScripts.unixTemplateFile = 'start.txt';
  await expect(project.run(['installDist'])).rejects.toThrow("'start.txt' is not UTF-8 text");
  writeFiles(dir, { 'start.txt': '' });
  await expect(project.run(['installDist'])).rejects.toThrow('must be the text of a script');
  app.startScripts.unixStartScriptGenerator = { generateScript: () => undefined };
  await expect(project.run(['installDist'])).rejects.toThrow('has no template');
});

test('a generator that is asynchronous, or none at all, is refused', async () => {
  const { project, app } = demoProject();
  expect(() => (app.startScripts.windowsStartScriptGenerator = undefined as never)).toThrow('startScripts.platforms');
  app.startScripts.unixStartScriptGenerator = {
    generateScript: async (_, out) => void out.write(await Promise.resolve('late')),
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
        void out.write(`${details.scriptRelPath} ${resolveOption(details.defaultJvmOpts![0]!, { appHome: '/opt' })}`),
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

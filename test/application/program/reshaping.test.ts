import type { ApplicationDistributionSpec, JavaAppStartScriptGenerationDetails, Writer } from 'slipway';
import { CreateStartScripts, EscapeHandler, ScriptGenerator, UnixStartScriptGenerator } from 'slipway';
import { describe, expect, test } from 'vitest';
import { need } from '../../support/programs.js';
import { writeFiles } from '../../support/scratch.js';
import { generate } from '../../support/shells.js';
import { demoProject } from '../support.js';

type Details = JavaAppStartScriptGenerationDetails;
type Holder = ApplicationDistributionSpec['startScripts'] | CreateStartScripts;

const TEMPLATE =
  '#!/bin/sh\r\n<% if (it.loud) { -%>\r\necho "<%= it.greeting %>"\r\n<% } -%>\r\n' +
  'exec "$JAVA_HOME/bin/java" <%= it.defaultJvmOpts %> <%= it.target %>\r\n';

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
    const { args } = await launchAfter((holder) => {
      holder.unixStartScriptGenerator.escapeHandler = handler;
    });
    expect(args?.[0]).toBe('-Dharbour=8 1');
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
    const result = await launchAfter((holder) => {
      holder.unixStartScriptGenerator = new Wrapper();
    });
    expect(result).toMatchObject({
      stdout: 'wrapper\n',
      args: ['-Dwrapped', '-classpath', expect.any(String), 'demo.Outer$Main'],
    });
  });

  test('a plain object replaces the generator', async (context) => {
    need(context, 'sh');
    const { stdout } = await launchAfter((holder) => {
      holder.unixStartScriptGenerator = {
        generateScript: (details, out) =>
          out.write(`echo ${details.scriptRelPath} ${details.optsEnvironmentVar} ${details.classpath.join()}`),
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

test('a template file is refused if in another encoding, empty, or for a generator without one', async () => {
  const { project, app, dir } = demoProject({ 'start.txt': Buffer.from('echo olá', 'latin1') });
  app.startScripts.unixTemplateFile = 'start.txt';
  await expect(project.run(['installDist'])).rejects.toThrow("'start.txt' is not UTF-8 text");
  writeFiles(dir, { 'start.txt': '' });
  await expect(project.run(['installDist'])).rejects.toThrow('must be the text of a script');
  app.startScripts.unixStartScriptGenerator = { generateScript: () => undefined };
  await expect(project.run(['installDist'])).rejects.toThrow('has no template');
});

import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import {
  distributionPlugin,
  nodeAdapters,
  nodeApplicationPlugin,
  NodeApplicationDistributionSpec,
  Project,
} from 'slipway';
import { expect, test } from 'vitest';
import { need } from '../../support/programs.js';
import { scratch } from '../../support/scratch.js';
import { pack } from '../node/support.js';

function programWith(code: string) {
  const dir = scratch({ 'main.js': code, ...pack('node_modules/undeclared', 'undeclared'), 'tmp/a': '' });
  const temporary = scratch();
  // As a package manager sets them for its scripts.
  const variables = {
    PATH: '/usr/bin:/bin',
    NODE_PATH: join(dir, 'node_modules'),
    TMPDIR: join(dir, 'tmp'),
    TMP: temporary,
  };
  const project = new Project({
    name: 'tool',
    dir,
    adapters: { environment: { ...nodeAdapters().environment, variables } },
  });
  const app = Object.assign(project.apply(nodeApplicationPlugin), { entryFile: 'main.js' });
  return { project, app, dir, temporary };
}

test('check starts the script with the arguments, elsewhere, and leaves nothing', async (context) => {
  need(context, 'sh');
  const { project, app, dir, temporary } = programWith(
    'console.log(JSON.stringify([__dirname, process.argv.slice(2)]))',
  );
  expect(project.tasks.has('verifyDist')).toBe(false);
  app.defaultArgs = ['first'];
  app.verifyWith(['replaced']).verifyWith(['a b', '']);

  const lines: string[] = [];
  await project.run(['check'], { onEvent: (event) => event.type === 'log' && lines.push(event.message) });
  expect(JSON.parse(lines.at(-1)!)).toEqual([expect.stringContaining(temporary), ['first', 'a b', '']]);
  expect(readdirSync(temporary)).toEqual([]);
  expect(existsSync(join(dir, 'build/install'))).toBe(false);
});

test('a package that only the project has fails it, with the output', async (context) => {
  need(context, 'sh');
  const { project, app, temporary } = programWith("require('undeclared')");
  app.verifyWith([]);
  await project.run(['run']);
  await expect(project.run(['verifyDist'])).rejects.toThrow(/exit code 1.*Cannot find module 'undeclared'/s);
  expect(readdirSync(temporary)).toEqual([]);
});

test('a program that does not end fails it, with the output', async (context) => {
  need(context, 'sh');
  const { project, app } = programWith("process.stdout.write('Password: '); setInterval(() => {}, 1000);");
  app.verifyWith([]);
  project.tasks.get('verifyDist').timeoutMs = 2000;
  await expect(project.run(['verifyDist'])).rejects.toThrow(/timed out.*Password: /s);
});

test('a named distribution gets a task of its own name, though it asked before it was added', () => {
  const project = new Project({ name: 'tool' });
  project.apply(distributionPlugin).add('admin', new NodeApplicationDistributionSpec().verifyWith(['-v']));
  expect(project.plan(['check']).tasks.map(({ name }) => name)).toEqual([
    'adminStartScripts',
    'verifyAdminDist',
    'check',
  ]);
});

test('it names a platform that has no script, and arguments that are no list', async () => {
  const { project, app } = programWith('');
  expect(() => app.verifyWith('--version' as never)).toThrow('a list of strings');
  app.verifyWith([]).startScripts.platforms = [process.platform === 'win32' ? 'unix' : 'windows'];
  await expect(project.run(['verifyDist'])).rejects.toThrow('startScripts.platforms must be a list with');
});

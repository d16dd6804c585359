// The built package on other runtimes. `npm run test:package` runs the main job from the tarball on Node and Bun.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { installLibrary } from '../support/consumer.js';
import { need } from '../support/programs.js';
import { RUNTIMES } from '../support/runtimes.js';
import { scratch } from '../support/scratch.js';
import { useWine } from '../support/wine.js';

const wine = useWine();

test("Windows' Node does the main job, with caches and a watch", (context) => {
  need(context, RUNTIMES.windowsNode);
  const { runProgram } = wine(context);
  const dir = scratch();
  installLibrary(dir);
  copyFileSync(join(import.meta.dirname, 'main-job.mjs'), join(dir, 'main-job.mjs'));

  expect(runProgram(dir, RUNTIMES.windowsNode, ['main-job.mjs'])).toEqual({
    status: 0,
    output: expect.stringMatching(/done\s*$/),
  });
});

const LOCKERS = {
  'today.mjs': `
    import { nodeAdapters } from 'slipway';
    console.log((await nodeAdapters().fs.tryLock(process.cwd() + '/lock')) ? 'got it' : 'taken');
    process.stdin.resume();`,
  // The lock of version 0.1, which must go on keeping later versions out.
  'released.mjs': `
    import { createHash } from 'node:crypto';
    import { createServer } from 'node:net';
    const name = '\\0slipway-' + createHash('sha256').update(process.cwd() + '/lock').digest('hex');
    createServer().on('error', () => console.log('taken'))
      .listen(name.padEnd(108, '-'), () => console.log('got it')).unref();
    process.stdin.resume();`,
};
const COMMANDS = {
  Node: [process.execPath, 'today.mjs'],
  Bun: [RUNTIMES.bun, 'today.mjs'],
  'version 0.1': [process.execPath, 'released.mjs'],
};

test.for([
  ['Bun', 'Bun'],
  ['Bun', 'Node'],
  ['Node', 'Bun'],
  ['version 0.1', 'Bun'],
  ['version 0.1', 'Node'],
  ['Node', 'version 0.1'],
])('a lock that is held under %s keeps %s out, until its process is killed', async ([first, second], context) => {
  need(context, RUNTIMES.bun);
  const cwd = scratch(LOCKERS);
  installLibrary(cwd);
  const tryLock = () => spawnSync(COMMANDS[second][0], [COMMANDS[second][1]], { cwd, encoding: 'utf8' }).stdout;

  const holder = spawn(COMMANDS[first][0], [COMMANDS[first][1]], { cwd });
  onTestFinished(() => {
    holder.kill();
  });
  expect(String((await once(holder.stdout, 'data'))[0])).toBe('got it\n');
  expect(tryLock()).toBe('taken\n');

  holder.kill('SIGKILL');
  await once(holder, 'exit');
  expect(tryLock()).toBe('got it\n');
});

// What only a host process of its own can show.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { installLibrary } from '../support/consumer.js';
import { output } from '../support/file-tasks.js';
import { scratch } from '../support/scratch.js';

/** A folder whose `host.mjs` runs a script with the host's own streams. */
function host(script: string) {
  const dir = scratch({
    'host.mjs': `import { Exec, TaskGraph } from 'slipway';
      const task = new Exec('run');
      task.executable = process.execPath;
      task.args = ['-e', ${JSON.stringify(script)}];
      task.inheritStdio = true;
      await new TaskGraph([task]).execute();
      console.log(process.getActiveResourcesInfo().includes('Timeout'), process.listenerCount('SIGINT'));`,
  });
  installLibrary(dir);
  return dir;
}

test("a program can have the host's own streams, and leaves no timer or signal handler behind", () => {
  const cwd = host('process.stdout.write(fs.readFileSync(0, "utf8").toUpperCase())');
  expect(output(process.execPath, ['host.mjs'], { cwd, input: Buffer.from('typed ') })).toBe('TYPED false 0\n');
});

test('a run goes on when the reader of its report has gone', async () => {
  const cwd = scratch({
    'host.mjs': `import { consoleReporter, Task, TaskGraph } from 'slipway';
      import { text } from 'node:stream/consumers';
      await text(process.stdin);
      async function speak({ logger, task }) {
        logger.quiet(task.name);
        await new Promise((resolve) => setImmediate(resolve));
      }
      const tasks = ['a', 'b', 'c'].map((name) => new Task(name).doLast(speak));
      await new TaskGraph(tasks).execute({ onEvent: consoleReporter() });
      console.error('finished');`,
  });
  installLibrary(cwd);
  const child = spawn(process.execPath, ['host.mjs'], { cwd });
  await once(child.stdout.destroy(), 'close');
  child.stdin.end();
  expect(await text(child.stderr)).toBe('finished\n');
});

test.skipIf(process.platform === 'win32')(
  "Ctrl-C, which goes to the host's process group, reaches the program",
  async () => {
    const cwd = host(`
      process.on('SIGINT', () => {
        console.log('interrupted');
        process.exit();
      });
      console.error('ready');
      setTimeout(() => {}, 30000);`);
    const child = spawn(process.execPath, ['host.mjs'], { cwd, detached: true });
    const printed = text(child.stdout);
    await once(child.stderr, 'data');
    process.kill(-child.pid!, 'SIGINT');
    // On a busy machine the host may print too, before the signal ends it.
    expect(await printed).toMatch(/^interrupted\n/);
  },
);

import { execFileSync } from 'node:child_process';
import { Task, TaskGraph } from 'slipway';
import { expect, test } from 'vitest';
import { installLibrary } from '../support/consumer.js';
import { scratch } from '../support/scratch.js';

test("with no limit on concurrency, the host's timers fire while tasks are still starting", async () => {
  let started = 0;
  let startedAtTimer;
  function noteStarted() {
    startedAtTimer = started;
  }
  function work() {
    if (started === 0) setTimeout(noteStarted);
    started += 1;
    const end = performance.now() + 1;
    while (performance.now() < end);
  }
  const tasks = Array.from({ length: 200 }, (_, id) => new Task(`t${id}`).doLast(work));
  await new TaskGraph(tasks).execute({ concurrency: Infinity });
  expect(startedAtTimer).toBeLessThan(100);
});

test.skipIf(process.platform === 'win32')('copies and programs all run within a limit of 256 open files', () => {
  const dir = scratch({
    'src/a': 'a',
    'build.mjs': `
      import { Copy, Exec, Project } from 'slipway';
      const project = new Project({ name: 'p' });
      for (let id = 0; id < 300; id++) {
        project.tasks.create('copy' + id, Copy).from('src').into('out/' + id);
        Object.assign(project.tasks.create('exec' + id, Exec), { executable: 'sleep', args: ['0.1'] });
      }
      const { tasks } = await project.run(project.tasks.names, { concurrency: Infinity });
      console.log(tasks.filter(({ outcome }) => outcome === 'EXECUTED').length);`,
  });
  installLibrary(dir);
  const printed = execFileSync('sh', ['-c', 'ulimit -n 256 && "$0" build.mjs', process.execPath], { cwd: dir });
  expect(`${printed}`).toBe('600\n');
});

// No program outlives a cancellation, a time-out or its host.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Exec, runProgram } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { installLibrary } from '../../support/consumer.js';
import { diskProject, failureOf, runTask } from '../../support/file-tasks.js';
import { need } from '../../support/programs.js';
import { settled } from '../../support/runs.js';
import { scratch } from '../../support/scratch.js';
import { isRunning } from './support.js';

/** Prints its id, and ignores SIGTERM. */
const STUBBORN = `sh -c 'trap "" TERM; echo $$; exec sleep 60'`;
/** Its shell has gone, and it holds no pipe of the host's. */
const ADRIFT = `sh -c 'setsid sleep 60 >/dev/null 2>&1 & echo $!'`;

beforeEach((context) => need(context, '/proc/self/stat', 'setsid'));

function shell(project, executable, onPid) {
  const onOutput = (line) => onPid(Number(line));
  return Object.assign(project.tasks.create('run', Exec), { shell: true, executable, onOutput });
}

test("a cancellation ends a job whose shell has gone, and no other task's", async () => {
  const bystander = diskProject();
  let spared;
  await runTask(
    bystander,
    shell(bystander, ADRIFT, (pid) => {
      spared = pid;
    }),
  );
  onTestFinished(() => process.kill(spared));

  const project = diskProject();
  const controller = new AbortController();
  const task = shell(project, `pid=$(${ADRIFT}); echo $pid; sleep 60`, (pid) => controller.abort(pid));
  await failureOf(project, task, { signal: controller.signal });
  expect([isRunning(controller.signal.reason), isRunning(spared)]).toEqual([false, true]);
});

test.for(['runProgram', 'the adapter'])('a timed-out task keeps its resource until %s is done', async (way) => {
  const { clock } = memoryAdapters();
  const project = diskProject({}, { clock });
  let pid;
  function onOutput(output) {
    pid = Number(String(output));
    clock.advance(120_000);
  }
  const slow = project.tasks.create('slow').doLast((context) => {
    if (way === 'runProgram') return runProgram(context, STUBBORN, [], { shell: true, onOutput });
    const { processes, dir, signal } = context;
    return processes.run({ command: STUBBORN, shell: true, args: [], cwd: dir, signal, onStdout: onOutput });
  });
  slow.usesResource('port').timeoutMs = 60_000;
  const next = project.tasks.create('next').doLast(() => expect(isRunning(pid)).toBe(false));
  next.usesResource('port');

  const result = await settled(project.run(['slow', 'next'], { concurrency: 2, continueOnFailure: true }));
  expect([result.resultOf(slow).error.code, result.outcomeOf(next)]).toEqual(['TASK_TIMED_OUT', 'EXECUTED']);
});

/** Starts a host whose programs print two ids. It then writes those to a file, and does `ending`. */
function startHost(ending: string, lines: string[]) {
  const cwd = scratch({
    'host.mjs': `import { writeFileSync } from 'node:fs';
      import { consoleReporter, Exec, TaskGraph } from 'slipway';
      const pids = [];
      function onOutput(line) {
        if (pids.push(line) < 2) return;
        writeFileSync('pids', pids.join(' '));
        setImmediate(() => { ${ending} });
      }
      const tasks = ${JSON.stringify(lines)}.map((executable, index) =>
        Object.assign(new Exec('t' + index), { shell: true, executable, onOutput }));
      const stop = new AbortController();
      process.once('SIGINT', () => stop.abort());
      const options = { concurrency: Infinity, signal: stop.signal, onEvent: consoleReporter() };
      await new TaskGraph(tasks).execute(options).catch(() => console.log(process.listenerCount('exit') - listeners));`,
  });
  installLibrary(cwd);
  const count = 'data:text/javascript,globalThis.listeners = process.listenerCount("exit")';
  const child = spawn(process.execPath, ['--import', count, 'host.mjs'], { cwd, detached: true });
  const survivors = () => readFileSync(join(cwd, 'pids'), 'utf8').split(' ').map(Number).filter(isRunning);
  return { child, survivors };
}

test.for([
  ['process.exit(7)', 7],
  ['throw new Error("crash")', 1],
])('programs end with a host that does %s', async ([ending, exitCode]) => {
  const { child, survivors } = startHost(ending, [STUBBORN, `${ADRIFT}; sleep 60`]);
  expect(await once(child, 'exit')).toEqual([exitCode, null]);
  expect(survivors()).toEqual([]);
});

test('a handled Ctrl-C reads as cancelled, and leaves no job, listener or warning', async () => {
  const lines = [`${ADRIFT}; sleep 60`, 'sleep 60 >/dev/null 2>&1 & echo $!; wait', ...Array(12).fill('sleep 60')];
  const { child, survivors } = startHost(`process.kill(-process.pid, 'SIGINT')`, lines);
  const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr)]);
  expect(stdout).toMatch(/BUILD CANCELLED.*\n14 tasks: .*cancelled.*\n0\n$/);
  expect(stdout).not.toMatch(/failed/i);
  expect([stderr, survivors()]).toEqual(['', []]);
});

import { Service, Task } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { diskProject } from '../../support/file-tasks.js';
import { freePort } from '../../support/nginx.js';
import { need } from '../../support/programs.js';
import { aborted, gate, memoryProject, nextTurn, settled } from '../../support/runs.js';
import { isRunning } from './support.js';

/** Services whose programs are functions. `log` notes what starts, stops and runs. */
function world() {
  const adapters = memoryAdapters();
  const project = memoryProject(adapters);
  const log = [];
  const programs = {};

  function service(name, settings = {}) {
    adapters.processes.define(name, ({ signal, onStdout }) => {
      const end = gate();
      programs[name] = { say: (text) => onStdout(Buffer.from(text)), exit: (exitCode) => end.open({ exitCode }) };
      log.push(`+${name}`);
      signal.addEventListener('abort', () => log.push(`-${name}`));
      programs[name].say('\x1b[1mlistening\x1b[0m on 80');
      return end.opened;
    });
    const readyWhen = /^listening on/g;
    return Object.assign(project.tasks.create(name, Service), { executable: name, readyWhen }, settings);
  }

  const task = (name, action = () => undefined) =>
    project.tasks.create(name).doLast((context) => {
      log.push(name);
      return action(context);
    });
  const run = (names, options = {}) => settled(project.run(names, options));
  return { adapters, project, log, programs, service, task, run };
}

const messagesOf = (result) => result.failures.map(({ message }) => message);

test.for([1, 4])('dependents start once it is ready, and it is stopped last (concurrency %i)', async (concurrency) => {
  const { log, programs, service, task, run } = world();
  const api = service('api').dependsOn(service('db'));
  task('e2e', () => programs.api.say('\nlate\n'))
    .dependsOn(api)
    .finalizedBy(task('logs'));
  const messages = [];

  const result = await run(['e2e'], { concurrency, onEvent: (event) => messages.push(event.message) });

  expect([result.success, log]).toEqual([true, ['+db', '+api', 'e2e', 'logs', '-api', '-db']]);
  expect(messages).toContain('late');
});

test.for(['failure', 'cancellation'])('it is stopped after a %s, once finalizers have used it', async (ending) => {
  const { log, service, task, run } = world();
  const controller = new AbortController();
  const api = service('api');
  const e2e = task('e2e', () => (ending === 'failure' ? Promise.reject(new Error('red')) : controller.abort()));
  e2e.dependsOn(api).finalizedBy(task('logs').dependsOn(api));
  expect((await run(['e2e'], { signal: controller.signal })).success).toBe(false);
  expect(log).toEqual(['+api', 'e2e', 'logs', '-api']);
});

test.for(['api', 'dev'])('asked for as %s, it runs until it is cancelled, and is then finalized', async (name) => {
  const { project, log, service, task, run } = world();
  project.tasks.create('dev').dependsOn(service('api').finalizedBy(task('tidy')));
  const controller = new AbortController();
  const waiting = gate();
  const onEvent = (event) => event.type === 'progress' && waiting.open();
  const running = run([name], { signal: controller.signal, onEvent });

  await waiting.opened;
  expect(log).toEqual(['+api']);
  controller.abort();
  expect(await running).toMatchObject({ cancelled: true, failures: [] });
  expect(log).toEqual(['+api', '-api', 'tidy']);
});

test('an exit before it is ready fails with its output, whatever the code', async () => {
  const { adapters, log, service, task, run } = world();
  task('e2e').dependsOn(service('api', { ignoreExitValue: true }));
  adapters.processes.define('api', () => ({ stderr: 'port taken' }));
  expect(messagesOf(await run(['e2e']))).toEqual([
    "Task ':api' failed: 'api' ended with exit code 0 before it was ready. Its last output:\nport taken",
  ]);
  expect(log).toEqual([]);
});

test('a later exit fails the service, and aborts or drops what needs it', async () => {
  const { log, programs, service, task, run } = world();
  const api = service('api');
  const e2e = task('e2e', async ({ signal }) => {
    programs.api.say('\nout of memory\n');
    programs.api.exit(9);
    await aborted(signal);
    signal.throwIfAborted();
  });
  task('load').dependsOn(api).mustRunAfter(e2e.dependsOn(api));
  task('lint');

  const result = await run(['e2e', 'load', 'lint'], { continueOnFailure: true });

  expect(messagesOf(result)).toEqual([expect.stringMatching(/^Service ':api' failed: .* code 9 [^]*out of memory$/)]);
  expect([result.outcomeOf(api), result.outcomeOf('load'), log.at(-1)]).toEqual(['FAILED', undefined, 'lint']);
});

test('an exit is not missed, however soon after the ready line it comes', async () => {
  const passed = [];
  for (let ticks = 0; ticks < 80; ticks++) {
    const { adapters, service, task, run } = world();
    task('e2e', nextTurn).dependsOn(service('api'));
    adapters.processes.define('api', async ({ onStdout }) => {
      onStdout(Buffer.from('listening on 80'));
      for (let tick = 0; tick < ticks; tick++) await undefined;
    });
    if ((await run(['e2e'])).failures.length !== 1) passed.push(ticks);
  }
  expect(passed).toEqual([]);
});

test.for([false, true])('the exit of one that was asked for ends the run (ignoreExitValue: %s)', async (ignore) => {
  const { programs, service, run } = world();
  service('api', { ignoreExitValue: ignore });
  const onEvent = (event) => event.type === 'progress' && programs.api.exit(0);
  expect((await run(['api'], { onEvent })).success).toBe(ignore);
});

test.for([
  [/never/, 'no line of its output matched /never/.'],
  [() => false, 'its readyWhen last gave false.'],
  [() => Promise.reject(new Error('refused')), "its readyWhen last threw 'refused'."],
  [() => new Promise(() => undefined), 'its readyWhen has not answered.'],
])('one that never gets ready fails with its output (%#)', async ([readyWhen, lack]) => {
  const { adapters, log, service, run } = world();
  service('api', { readyWhen });
  const running = run(['api']);
  while (log.length === 0) await nextTurn();
  await nextTurn();
  adapters.clock.advance(60_000);
  const [message] = messagesOf(await running);
  expect(message).toContain(`timed out after 60000 ms. The service is not ready: ${lack} Its last output:\n`);
  expect(log).toEqual(['+api', '-api']);
});

test.for([
  [{ readyWhen: 'listening' }, 'must be a RegExp or a function'],
  [{ inheritStdio: true }, 'must be a function while inheritStdio'],
  [{ executable: 'missing', readyWhen: undefined }, "Cannot start 'missing'"],
])('a wrong setting fails before any dependent starts (%#)', async ([settings, message]) => {
  const { log, service, task, run } = world();
  task('e2e').dependsOn(service('api', settings));
  expect([messagesOf(await run(['e2e'])), log]).toEqual([[expect.stringContaining(message)], []]);
});

test('one with outputs is started in every run', async () => {
  const { log, service, task, run } = world();
  const api = service('api');
  api.outputs.dir('build/logs').cacheIf(() => true);
  task('e2e').dependsOn(api);
  await run(['e2e']);
  await run(['e2e']);
  expect(log).toEqual(['+api', 'e2e', '-api', '+api', 'e2e', '-api']);
});

describe.for([1, 4])('its resources, at concurrency %i', (concurrency) => {
  test('stay taken until the tasks that use it are done, and it has ended', async () => {
    const { log, service, task, run } = world();
    const [a, b] = ['a', 'b'].map((name) => service(name).usesResource('port'));
    task('useA').dependsOn(a).usesResource('port');
    task('useB').dependsOn(b);
    expect((await run(['useA', 'useB'], { concurrency })).success).toBe(true);
    expect(log).toEqual(['+a', 'useA', '-a', '+b', 'useB', '-b']);
  });

  test('cannot serve two that are needed together', async () => {
    const { log, service, task, run } = world();
    task('both').dependsOn(['a', 'b'].map((name) => service(name).usesResource('port')));
    expect(messagesOf(await run(['both'], { concurrency }))).toEqual([
      "Task ':b' cannot start: Service ':a' holds its resource 'port', and is still needed.",
    ]);
    expect(log).toEqual(['+a', '-a']);
  });
});

describe('in a watch', () => {
  async function watching(names) {
    const { adapters, project, log, programs, service, task } = world();
    const edit = (name, text) => adapters.fs.writeFile(`/p/${name}`, text);
    for (const name of ['code', 'schema', 'spec']) await edit(name, '1');

    const compile = task('compile', async ({ fs }) => fs.writeFile('out', `${JSON.parse(await fs.readText('code'))}`));
    compile.inputs.file('code');
    compile.outputs.file('out');
    const db = service('db');
    db.inputs.file('schema');
    task('e2e').dependsOn(service('api').dependsOn(compile, db)).inputs.file('spec');

    const controller = new AbortController();
    const messages = [];
    const runs = project.watch(names, { signal: controller.signal, onEvent: (event) => messages.push(event.message) });
    onTestFinished(() => controller.abort());
    const next = async () => ({ result: (await runs.next()).value, log: log.splice(0) });
    const after = (name, text) => edit(name, text).then(next);
    await next();
    return { project, runs, controller, next, after, log, programs, messages };
  }

  test('it stays up until its inputs or dependencies change', async () => {
    const { runs, after, log } = await watching(['e2e']);
    const first = await after('spec', '2');
    expect([first.log, first.result.outcomeOf('api')]).toEqual([['e2e'], 'UP-TO-DATE']);
    expect((await after('code', '2')).log).toEqual(['compile', '-api', '+api', 'e2e']);
    expect((await after('schema', '2')).log).toEqual(['-api', '-db', '+db', '+api', 'e2e']);
    expect((await after('code', 'broken')).log).toEqual(['compile']);
    expect((await after('code', '3')).log).toEqual(['compile', '-api', '+api', 'e2e']);
    await runs.return();
    expect(log).toEqual(['-api', '-db']);
  });

  test('its output and its exit are reported between runs, and the next change starts it again', async () => {
    const { next, after, programs, messages } = await watching(['api', 'e2e']);
    programs.api.say('\nidle\n');
    expect(messages).toContain('idle');
    programs.api.exit(1);
    expect(messagesOf((await next()).result)).toEqual([expect.stringMatching(/^Service ':api' failed: [^]*idle$/)]);
    expect((await after('spec', '2')).log).toEqual(['+api', 'e2e']);
  });

  test('it is stopped when it is disabled, and when the watch is cancelled at its yield', async () => {
    const { project, controller, after, log } = await watching(['e2e']);
    project.tasks.get('api').enabled = false;
    expect((await after('spec', '2')).log).toEqual(['-api', 'e2e']);
    controller.abort();
    await nextTurn();
    expect(log).toEqual(['-db']);
  });

  test('it is reason enough to go on, and its finalizer says why it does not run', async () => {
    const { project, log, service, task } = world();
    service('api').finalizedBy(task('tidy'));
    const controller = new AbortController();
    for await (const result of project.watch(['api'], { signal: controller.signal })) {
      expect(result.resultOf('api').warnings).toEqual([expect.stringContaining('because the service is still up')]);
      setImmediate(() => controller.abort());
    }
    expect(log).toEqual(['+api', '-api']);
  });
});

test('a real server is asked until it answers, and what its shell left behind is stopped too', async (context) => {
  need(context, '/proc/self/stat');
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const project = diskProject({
    'server.cjs': `const server = require('http').createServer((_, response) => response.end(String(process.pid)));
      setTimeout(() => server.listen(${port}, '127.0.0.1'), 200);`,
  });
  const server = Object.assign(project.tasks.create('serve', Service), {
    shell: true,
    executable: `sh -c '"${process.execPath}" server.cjs &'; sleep 60`,
    readyWhen: async ({ signal }) => (await fetch(url, { signal })).ok,
  });
  let pid = 0;
  project.tasks.create('probe', Task, (task) =>
    task.dependsOn(server).doLast(async () => {
      pid = Number(await (await fetch(url)).text());
    }),
  );
  await project.run(['probe']);
  expect([pid > 0, isRunning(pid)]).toEqual([true, false]);
});

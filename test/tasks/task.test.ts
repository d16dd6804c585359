import { StopActionError, StopExecutionError, Task } from 'slipway';
import { expect, test } from 'vitest';
import { execute, memoryProject } from '../support/runs.js';

test("a subclass's action runs between doFirst and doLast", async () => {
  const log = [];
  class Greet extends Task {
    word = 'own';
    action() {
      log.push(this.word);
    }
  }
  const task = new Greet('greet')
    .doLast('tidy', async () => log.push('last'))
    .doFirst(() => log.push('second'))
    .doFirst('check', () => log.push('first'));
  task.configure((greet) => {
    greet.word = 'hello';
  });

  await execute([task]);
  expect(log).toEqual(['first', 'second', 'hello', 'last']);
  expect(task.actionNames).toEqual(['check', undefined, 'action', 'tidy']);

  expect((await execute([task.clearActions()])).resultOf(task)).toMatchObject({
    outcome: 'UP-TO-DATE',
    didWork: false,
    reasons: ['The task has no actions.'],
  });
});

test('a task with no actions counts as executed if a dependency was', async () => {
  const all = new Task('all').dependsOn(new Task('work').doLast(() => undefined));
  expect((await execute([all])).resultOf(all)).toMatchObject({ outcome: 'EXECUTED', didWork: false });
});

test('StopActionError goes to the next action, and StopExecutionError to the next task', async () => {
  const log = [];
  const first = new Task('first')
    .doLast(() => Promise.reject(new StopActionError()))
    .doLast(() => log.push('a'))
    .doLast(() => Promise.reject(new StopExecutionError()))
    .doLast(() => log.push('b'));
  const result = await execute([new Task('second').dependsOn(first).doLast(() => log.push('c'))]);
  expect(log).toEqual(['a', 'c']);
  expect(result.outcomeOf(first)).toBe('EXECUTED');
  expect(result.success).toBe(true);
});

test('a skipped task gives the reason, keeps its dependencies and blocks nothing', async () => {
  const [base, off, unmet, top] = ['base', 'off', 'unmet', 'top'].map((name) => new Task(name).doLast(() => undefined));
  off.dependsOn(base);
  off.enabled = false;
  unmet
    .onlyIf(() => true, 'never shown')
    .onlyIf(async () => false, 'Only on Fridays.')
    .onlyIf(() => expect.unreachable());
  const result = await execute([top.dependsOn(off, unmet)]);
  expect(result.tasks.map(({ outcome, reasons }) => [outcome, ...reasons])).toEqual([
    ['EXECUTED', 'The task declares no outputs.'],
    ['SKIPPED', 'The task is disabled.'],
    ['SKIPPED', 'Only on Fridays.'],
    ['EXECUTED', 'The task declares no outputs.'],
  ]);
});

test('an action can say that it did no work', async () => {
  const task = new Task('idle').doLast(({ setDidWork }) => setDidWork(false)).doLast(() => undefined);
  expect((await execute([task])).resultOf('idle')).toMatchObject({ outcome: 'UP-TO-DATE', didWork: false });
});

test('the temporary folder is the task’s own, and empty in each run', async () => {
  const project = memoryProject();
  const seen = [];
  project.tasks.register('work', (task) =>
    task.doLast(async ({ temporaryDir, fs }) => {
      seen.push([await temporaryDir(), await fs.readdir(await temporaryDir())]);
      await fs.writeFile(`${await temporaryDir()}/left`, '');
    }),
  );
  await project.run(['work']);
  await project.run(['work']);
  expect(seen).toEqual([
    ['/p/build/tmp/work', []],
    ['/p/build/tmp/work', []],
  ]);
});

test('the logger has six levels, and warnings stay in the result', async () => {
  const levels = ['debug', 'info', 'lifecycle', 'warn', 'quiet', 'error'];
  const logged = [];
  const task = new Task('talk').doLast(({ logger }) => levels.forEach((level) => logger[level](level.toUpperCase())));
  const result = await execute([task], {
    onEvent: (event) => event.type === 'log' && logged.push([event.level, event.message]),
  });
  expect(logged).toEqual(levels.map((level) => [level, level.toUpperCase()]));
  expect(result.resultOf(task)).toMatchObject({ outcome: 'EXECUTED', warnings: ['WARN'] });
});

test.for([
  ['doLast', (task) => task.doLast(() => undefined)],
  ['dependsOn', (task) => task.dependsOn('x')],
  ['enabled', (task) => Object.assign(task, { enabled: false })],
  ['inputs', (task) => task.inputs.file('x')],
  ['outputs', (task) => task.outputs.dir('x')],
  ['onlyIf', (task) => task.onlyIf(() => true)],
])('a running task refuses a change by %s', async ([, change]) => {
  const task = new Task('self').doLast(({ task: self }) => change(self));
  expect((await execute([task])).resultOf(task).error).toMatchObject({
    code: 'TASK_RUNNING',
    message: expect.stringContaining("task ':self' while it runs"),
  });
  expect(() => change(task)).not.toThrow();
});

test.for(['', 'a:b', 'a/b', '..', ' a', 'a\nb', 7, undefined])('the name %j is refused', (name) => {
  expect(() => new Task(name)).toThrow(expect.objectContaining({ code: 'INVALID_NAME' }));
});

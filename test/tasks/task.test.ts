import { StopActionError, StopExecutionError, Task, TaskGraph } from 'slipway';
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
  await execute([task.configure((greet) => (greet.word = 'hello'))]);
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
  expect([log, result.outcomeOf(first), result.success]).toEqual([['a', 'c'], 'EXECUTED', true]);
});

test('a skipped task gives the reason, keeps its dependencies and blocks nothing', async () => {
  const [base, off, unmet, top] = ['base', 'off', 'unmet', 'top'].map((name) => new Task(name).doLast(() => undefined));
  off.dependsOn(base).enabled = false;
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

test('a relation takes tasks, providers, names, paths, nested lists and functions, at planning', () => {
  const project = memoryProject();
  const [a, b] = ['a', 'b'].map((name) => project.tasks.register(name));
  const live = [];
  const top = project.tasks.create('top').dependsOn(
    a,
    [new Set([b.get()]), ['c']],
    () => [':d', () => undefined],
    (function* () {
      yield 'e';
    })(),
    live,
  );
  for (const name of 'cdef') project.tasks.register(name);
  live.push('f');
  for (let round = 0; round < 2; round++) {
    expect(
      project
        .plan(['top'])
        .dependenciesOf(top)
        .map((task) => task.name)
        .join(''),
    ).toBe('abcdef');
  }
});

test('a relation can be read, removed from and replaced', () => {
  const project = memoryProject();
  const [a, b, c] = ['a', 'b', 'c'].map((name) => project.tasks.create(name));
  const top = project.tasks.create('top').dependsOn('a', () => [b, c], 'missing');
  const relation = top.relation('dependsOn');
  expect(relation.references).toEqual(['a', expect.any(Function), 'missing']);
  expect(relation.remove('missing', 'b', a).resolve()).toEqual([c]);
  expect(top.dependsOn(b).relation('dependsOn').resolve()).toEqual([c, b]);
  expect(relation.replace(a).resolve()).toEqual([a]);
});

test('a name that is removed takes the task out however else it was given', () => {
  const project = memoryProject();
  const a = project.tasks.create('a');
  expect(project.tasks.create('top').dependsOn('a', a).relation('dependsOn').remove('a').resolve()).toEqual([]);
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
  ['enabled', (task) => (task.enabled = false)],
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

test.for([0, -1, 1.5, NaN, '2', null])('the concurrency %j is refused', async (concurrency) => {
  await expect(new TaskGraph([]).execute({ concurrency })).rejects.toThrow(
    /^concurrency must be a whole number from 1, or Infinity, but is/,
  );
});

test('a misspelt option is refused with the right one', async () => {
  await expect(new TaskGraph([]).execute({ concurency: 2 })).rejects.toThrow(
    "execute has no option 'concurency'. Did you mean 'concurrency'?",
  );
});

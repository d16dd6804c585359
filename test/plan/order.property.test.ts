import fc from 'fast-check';
import { CircularDependencyError, Task, TaskGraph } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { settled } from '../support/runs.js';

const SIZE = 9;
const index = fc.nat(SIZE - 1);
const rarely = fc.nat(5).map((n) => n === 0);
const some = (maxLength) => fc.uniqueArray(index, { maxLength });
const taskShape = fc.record({
  dependsOn: some(3),
  mustRunAfter: some(2),
  shouldRunAfter: some(2),
  finalizedBy: some(2),
  fails: rarely,
  disabled: rarely,
  exclusive: rarely,
  resource: fc.nat(5),
  ticks: fc.nat(30),
});
const scenario = fc.record({
  shapes: fc.array(taskShape, { minLength: SIZE, maxLength: SIZE }),
  names: fc.shuffledSubarray([...'abcdefghi'], { minLength: SIZE }),
  request: fc.uniqueArray(index, { minLength: 1, maxLength: 3 }),
  exclude: some(1),
  concurrency: fc.integer({ min: 1, max: 8 }),
  continueOnFailure: fc.boolean(),
  cancelAt: fc.option(fc.nat(12), { freq: 2 }),
});

/** Hard edges point to lower numbers, so only shouldRunAfter can close a cycle. */
function withoutCycles(shapes) {
  const below = (list, i) => list.filter((j) => j < i);
  return shapes.map((shape, i) => ({
    ...shape,
    dependsOn: below(shape.dependsOn, i),
    mustRunAfter: below(shape.mustRunAfter, i),
    finalizedBy: shape.finalizedBy.filter((j) => j > i),
  }));
}

function closure(starts, next) {
  const found = new Set(starts);
  for (const item of found) for (const other of next(item)) found.add(other);
  return found;
}

function build(shapes, names) {
  const tasks = names.map((name) => new Task(name));
  for (const [i, shape] of shapes.entries()) {
    for (const kind of ['dependsOn', 'mustRunAfter', 'shouldRunAfter', 'finalizedBy']) {
      tasks[i][kind](shape[kind].map((j) => tasks[j]));
    }
    Object.assign(tasks[i], { enabled: !shape.disabled, exclusive: shape.exclusive });
    if (shape.resource < 2) tasks[i].usesResource(`r${shape.resource}`);
    tasks[i].doLast(async ({ signal }) => {
      for (let tick = 0; tick < shape.ticks; tick++) await Promise.resolve();
      signal.throwIfAborted();
      if (shape.fails) throw new Error('planned');
    });
  }
  return tasks;
}

test('the order rules hold on random graphs', async () => {
  await fc.assert(
    fc.asyncProperty(
      scenario,
      async ({ shapes: raw, names, request, exclude, concurrency, continueOnFailure, cancelAt }) => {
        const shapes = withoutCycles(raw);
        const tasks = build(shapes, names);
        const kept = (list) => list.filter((i) => !exclude.includes(i));
        const dependencies = (i) => kept(shapes[i].dependsOn);
        const graph = new TaskGraph(
          request.map((i) => tasks[i]),
          { exclude: exclude.map((i) => tasks[i]) },
        );
        const planned = closure(kept(request), (i) => kept([...shapes[i].dependsOn, ...shapes[i].finalizedBy]));
        expect(graph.tasks.map((task) => tasks.indexOf(task)).sort()).toEqual([...planned].sort());

        const controller = new AbortController();
        const [started, ended, running] = [new Map(), new Map(), new Set()];
        let [time, stoppedAt] = [0, Infinity];
        const onEvent = (event) => {
          const i = tasks.indexOf(event.task);
          if (event.type === 'task-started') {
            expect(started.has(i)).toBe(false);
            for (const j of running) {
              expect(
                shapes[i].exclusive ||
                  shapes[j].exclusive ||
                  (shapes[i].resource < 2 && shapes[i].resource === shapes[j].resource),
              ).toBe(false);
            }
            expect(running.add(i).size).toBeLessThanOrEqual(concurrency);
            started.set(i, time);
          } else if (event.type === 'task-finished') {
            running.delete(i);
            ended.set(i, time);
            if (event.result.outcome === 'FAILED' && !continueOnFailure) stoppedAt = Math.min(stoppedAt, time);
          }
          if (time === cancelAt && event.type !== 'run-finished') {
            controller.abort();
            stoppedAt = Math.min(stoppedAt, time);
          }
          time++;
        };
        const result = await settled(
          graph.execute({
            adapters: memoryAdapters(),
            concurrency,
            continueOnFailure,
            signal: controller.signal,
            onEvent,
          }),
        );
        expect(result.failures.filter((failure) => !failure.task).map((failure) => failure.error)).toEqual([]);
        expect(running.size).toBe(0);

        const failed = (i) => result.outcomeOf(tasks[i]) === 'FAILED';
        const isDoomed = (i) => [...closure(dependencies(i), dependencies)].some(failed);
        const owed = new Set([...started.keys()].flatMap((i) => kept(shapes[i].finalizedBy)));
        const required = closure(kept(request), dependencies);
        for (const [i, at] of started) {
          for (const j of dependencies(i)) expect(ended.get(j) < at && !failed(j)).toBe(true);
          for (const j of shapes[i].mustRunAfter) if (started.has(j)) expect(ended.get(j)).toBeLessThan(at);
          for (const j of shapes[i].finalizedBy) if (started.has(j)) expect(ended.get(i)).toBeLessThan(started.get(j));
          if (at <= stoppedAt) continue;
          // What starts after a stop serves a finalizer that is owed.
          expect(closure(owed, (j) => kept([...shapes[j].dependsOn, ...shapes[j].finalizedBy])).has(i)).toBe(true);
        }
        for (const i of owed) expect(started.has(i)).toBe(!isDoomed(i));
        for (const i of planned) {
          if (started.has(i) && !required.has(i) && ![...planned].some((j) => dependencies(j).includes(i))) {
            expect(owed.has(i)).toBe(true);
          }
        }
        if (stoppedAt === Infinity) for (const i of required) expect(started.has(i)).toBe(!isDoomed(i));
        if (concurrency === 1 && result.success) {
          expect([...started.keys()].map((i) => tasks[i].name)).toEqual(graph.tasks.map((task) => task.name));
        }
        expect(result.success).toBe(!controller.signal.aborted && ![...planned].some(failed));
      },
    ),
    { seed: 20261221, numRuns: 3000 },
  );
});

test('without finalizers the order is depth first, each group by path', () => {
  fc.assert(
    fc.property(scenario, ({ shapes: raw, names, request }) => {
      const shapes = withoutCycles(raw).map((shape, i) => ({
        ...shape,
        finalizedBy: [],
        shouldRunAfter: shape.shouldRunAfter.filter((j) => j < i),
      }));
      const planned = closure(request, (i) => shapes[i].dependsOn);
      const order = new Set();
      const visit = (i) => {
        if (order.has(names[i]) || !planned.has(i)) return;
        for (const kind of ['dependsOn', 'mustRunAfter', 'shouldRunAfter']) {
          shapes[i][kind].toSorted((a, b) => (names[a] < names[b] ? -1 : 1)).forEach(visit);
        }
        order.add(names[i]);
      };
      request.forEach(visit);
      const tasks = build(shapes, names);
      expect(new TaskGraph(request.map((i) => tasks[i])).tasks.map((task) => task.name)).toEqual([...order]);
    }),
    { seed: 20261221, numRuns: 1000 },
  );
});

test('a cycle is reported exactly when the hard edges have one', () => {
  fc.assert(
    fc.property(scenario, ({ shapes: raw, names, request }) => {
      const shapes = raw.map((shape) => ({
        ...shape,
        dependsOn: shape.dependsOn.slice(1),
        mustRunAfter: shape.mustRunAfter.slice(1),
        finalizedBy: shape.finalizedBy.slice(1),
      }));
      const planned = [...closure(request, (i) => [...shapes[i].dependsOn, ...shapes[i].finalizedBy])];
      const waitsFor = (i) =>
        planned.filter(
          (j) =>
            shapes[i].dependsOn.includes(j) || shapes[i].mustRunAfter.includes(j) || shapes[j].finalizedBy.includes(i),
        );
      const tasks = build(shapes, names);
      const plan = () => new TaskGraph(request.map((i) => tasks[i]));
      if (planned.some((i) => closure(waitsFor(i), waitsFor).has(i))) expect(plan).toThrow(CircularDependencyError);
      else expect(plan().tasks).toHaveLength(planned.length);
    }),
    { seed: 20261221, numRuns: 2000 },
  );
});

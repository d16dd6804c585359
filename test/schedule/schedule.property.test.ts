import fc from 'fast-check';
import { TaskGraph } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { anyScenario, closure, createTasks, withoutCycles } from '../plan/random-graphs.js';
import { settled } from '../support/runs.js';

/** What the scenario means, worked out without the library. */
function modelOf({ shapes: anyShapes, request, exclude }) {
  const shapes = withoutCycles(anyShapes);
  const included = (ids) => ids.filter((id) => !exclude.includes(id));
  const dependenciesOf = (id) => included(shapes[id].dependsOn);
  const finalizersOf = (id) => included(shapes[id].finalizedBy);
  const broughtInBy = (id) => [...dependenciesOf(id), ...finalizersOf(id)];
  const planned = [...closure(included(request), broughtInBy)];
  const required = closure(included(request), dependenciesOf);
  return { shapes, dependenciesOf, finalizersOf, broughtInBy, planned, required };
}

/** Runs the graph, and notes when each task starts and ends. Time is the count of events. */
async function trace(graph, tasks, { concurrency, continueOnFailure, cancelAt }) {
  const controller = new AbortController();
  const startedAt = new Map();
  const endedAt = new Map();
  const running = new Set();
  /** At each start, the tasks that were running from then on. */
  const overlaps = [];
  let time = 0;
  let stoppedAt = Infinity;

  const onEvent = (event) => {
    const id = tasks.indexOf(event.task);
    if (event.type === 'task-started') {
      expect(startedAt.has(id)).toBe(false);
      startedAt.set(id, time);
      running.add(id);
      overlaps.push([...running]);
    } else if (event.type === 'task-finished') {
      endedAt.set(id, time);
      running.delete(id);
      if (event.result.outcome === 'FAILED' && !continueOnFailure) stoppedAt = Math.min(stoppedAt, time);
    }
    if (time === cancelAt && event.type !== 'run-finished') {
      controller.abort();
      stoppedAt = Math.min(stoppedAt, time);
    }
    time++;
  };
  const { signal } = controller;
  const result = await settled(
    graph.execute({ adapters: memoryAdapters(), concurrency, continueOnFailure, signal, onEvent }),
  );

  const listenerFailures = result.failures.filter((failure) => !failure.task);
  expect(listenerFailures.map((failure) => failure.error)).toEqual([]);
  expect(running.size).toBe(0);
  const hasFailed = (id) => result.outcomeOf(tasks[id]) === 'FAILED';
  return { startedAt, endedAt, overlaps, stoppedAt, hasFailed, success: result.success, isCancelled: signal.aborted };
}

function expectOnlyAllowedOverlaps({ shapes }, { overlaps }, concurrency) {
  for (const ids of overlaps) {
    expect(ids.length).toBeLessThanOrEqual(concurrency);
    if (ids.length > 1) expect(ids.filter((id) => shapes[id].exclusive)).toEqual([]);
    const resources = ids.flatMap((id) => shapes[id].resource ?? []);
    expect(resources).toEqual([...new Set(resources)]);
  }
}

function expectEdgesKept({ shapes, dependenciesOf }, { startedAt, endedAt, hasFailed }) {
  const thatRan = (ids) => ids.filter((id) => startedAt.has(id));
  const expectBefore = (earlier, later) => expect(endedAt.get(earlier)).toBeLessThan(startedAt.get(later));
  for (const id of startedAt.keys()) {
    for (const dependency of dependenciesOf(id)) {
      expectBefore(dependency, id);
      expect(hasFailed(dependency)).toBe(false);
    }
    for (const earlier of thatRan(shapes[id].mustRunAfter)) expectBefore(earlier, id);
    for (const finalizer of thatRan(shapes[id].finalizedBy)) expectBefore(id, finalizer);
  }
}

function expectTheRightTasksRan(model, { startedAt, stoppedAt, hasFailed }) {
  const { dependenciesOf, finalizersOf, broughtInBy, planned, required } = model;
  const owed = new Set([...startedAt.keys()].flatMap(finalizersOf));
  const servingOwed = closure(owed, broughtInBy);
  const isDoomed = (id) => [...closure(dependenciesOf(id), dependenciesOf)].some(hasFailed);
  const isDependency = (id) => planned.some((other) => dependenciesOf(other).includes(id));

  const due = stoppedAt === Infinity ? [...owed, ...required] : owed;
  for (const id of due) expect(startedAt.has(id)).toBe(!isDoomed(id));

  for (const [id, time] of startedAt) {
    if (time > stoppedAt) expect(servingOwed.has(id)).toBe(true);
    if (!required.has(id) && !isDependency(id)) expect(owed.has(id)).toBe(true);
  }
}

test('the order rules hold on random graphs', async () => {
  const property = fc.asyncProperty(anyScenario, async (scenario) => {
    const model = modelOf(scenario);
    const tasks = createTasks(model.shapes, scenario.names);
    const tasksOf = (ids) => ids.map((id) => tasks[id]);
    const graph = new TaskGraph(tasksOf(scenario.request), { exclude: tasksOf(scenario.exclude) });
    const plannedOrder = graph.tasks.map((task) => tasks.indexOf(task));
    expect(plannedOrder.toSorted()).toEqual(model.planned.toSorted());

    const run = await trace(graph, tasks, scenario);

    expectOnlyAllowedOverlaps(model, run, scenario.concurrency);
    expectEdgesKept(model, run);
    expectTheRightTasksRan(model, run);
    if (scenario.concurrency === 1 && run.success) expect([...run.startedAt.keys()]).toEqual(plannedOrder);
    expect(run.success).toBe(!run.isCancelled && !model.planned.some(run.hasFailed));
  });
  await fc.assert(property, { seed: 20261221, numRuns: 3000 });
});

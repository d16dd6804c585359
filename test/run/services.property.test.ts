// Whatever the graph, a run with services ends, and keeps each of them up for just the tasks that may have it.
import fc from 'fast-check';
import { CircularDependencyError, Service, Task } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { aborted, execute, nextTurn } from '../support/runs.js';

const SIZE = 7;
const someTasks = (maxLength) => fc.uniqueArray(fc.nat(SIZE - 1), { maxLength });
const shape = fc.record({
  kind: fc.constantFrom('service', 'service', 'work', 'work', 'work', 'failure', 'idle'),
  dependsOn: someTasks(3),
  mustRunAfter: someTasks(1),
  finalizedBy: fc.oneof(fc.constant([]), someTasks(1)),
  usesPort: fc.boolean(),
});
const scenario = fc.record({
  shapes: fc.array(shape, { minLength: SIZE, maxLength: SIZE }),
  requested: someTasks(3),
  concurrency: fc.constantFrom(1, 3),
  mode: fc.constantFrom({}, { continueOnFailure: true }, { abortOnFailure: true }),
});

function tasksOf(shapes, processes, { up, faults }) {
  const tasks = shapes.map(({ kind }, index) =>
    kind === 'service' ? Object.assign(new Service(`t${index}`), { executable: `t${index}` }) : new Task(`t${index}`),
  );
  shapes.forEach(({ kind, dependsOn, mustRunAfter, finalizedBy, usesPort }, index) => {
    const task = tasks[index];
    const earlier = (indexes) => indexes.filter((other) => other < index).map((other) => tasks[other]);
    task.dependsOn(earlier(dependsOn)).mustRunAfter(earlier(mustRunAfter));
    task.finalizedBy(finalizedBy.filter((other) => other > index).map((other) => tasks[other]));
    if (usesPort) task.usesResource('port');

    async function work() {
      const finalized = tasks.filter((other) => other.relation('finalizedBy').resolve().includes(task));
      const needed = earlier(dependsOn).filter((other) => other instanceof Service && !finalized.includes(other));
      if (needed.some((service) => !up.has(service))) faults.push(`${task.path} lacks a service`);
      if (finalized.some((service) => up.has(service))) faults.push(`${task.path} finalizes one that is up`);
      await nextTurn();
      if (kind === 'failure') throw new Error('red');
    }
    if (kind === 'work' || kind === 'failure') task.doLast(work);
    processes.define(task.name, ({ signal }) => {
      up.add(task);
      return aborted(signal).then(() => up.delete(task));
    });
  });
  return tasks;
}

test('every run ends with its services stopped, and no task misses one', async () => {
  const property = fc.asyncProperty(scenario, async ({ shapes, requested, concurrency, mode }) => {
    const adapters = memoryAdapters();
    const seen = { up: new Set(), faults: [] };
    const tasks = tasksOf(shapes, adapters.processes, seen);
    const controller = new AbortController();
    const onEvent = (event) => event.type === 'progress' && setImmediate(() => controller.abort());
    const options = { adapters, concurrency, signal: controller.signal, onEvent, ...mode };

    try {
      const chosen = requested.map((index) => tasks[index]);
      await execute(chosen, options);
    } catch (error) {
      if (!(error instanceof CircularDependencyError)) throw error;
    }
    expect([seen.faults, [...seen.up]]).toEqual([[], []]);
  });
  await fc.assert(property, { seed: 15, numRuns: 1000 });
});

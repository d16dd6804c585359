// Random task graphs for property tests. A task is known by its id, which is its place in `shapes`.
import fc from 'fast-check';
import { Task } from 'slipway';

const SIZE = 9;
const anyId = fc.nat(SIZE - 1);
const someIds = (maxLength) => fc.uniqueArray(anyId, { maxLength });
const rarely = fc.nat(5).map((roll) => roll === 0);

const anyShape = fc.record({
  dependsOn: someIds(3),
  mustRunAfter: someIds(2),
  shouldRunAfter: someIds(2),
  finalizedBy: someIds(2),
  fails: rarely,
  disabled: rarely,
  exclusive: rarely,
  resource: fc.nat(5).map((roll) => (roll < 2 ? `r${roll}` : undefined)),
  ticks: fc.nat(30),
});

export const anyScenario = fc.record({
  shapes: fc.array(anyShape, { minLength: SIZE, maxLength: SIZE }),
  names: fc.shuffledSubarray([...'abcdefghi'], { minLength: SIZE }),
  request: fc.uniqueArray(anyId, { minLength: 1, maxLength: 3 }),
  exclude: someIds(1),
  concurrency: fc.integer({ min: 1, max: 8 }),
  continueOnFailure: fc.boolean(),
  cancelAt: fc.option(fc.nat(12), { freq: 2 }),
});

/** Makes each task wait for lower ids only, so that nothing but shouldRunAfter can close a cycle. */
export function withoutCycles(shapes) {
  return shapes.map((shape, id) => ({
    ...shape,
    dependsOn: shape.dependsOn.filter((other) => other < id),
    mustRunAfter: shape.mustRunAfter.filter((other) => other < id),
    finalizedBy: shape.finalizedBy.filter((other) => other > id),
  }));
}

/** The set of `starts` and all that `next` leads to from them. */
export function closure(starts, next) {
  const found = new Set(starts);
  for (const item of found) {
    for (const other of next(item)) found.add(other);
  }
  return found;
}

export function createTasks(shapes, names) {
  const tasks = names.map((name) => new Task(name));
  for (const [id, shape] of shapes.entries()) {
    const task = tasks[id];
    for (const kind of ['dependsOn', 'mustRunAfter', 'shouldRunAfter', 'finalizedBy']) {
      task[kind](shape[kind].map((other) => tasks[other]));
    }
    task.enabled = !shape.disabled;
    task.exclusive = shape.exclusive;
    if (shape.resource) task.usesResource(shape.resource);
    task.doLast(async ({ signal }) => {
      for (let tick = 0; tick < shape.ticks; tick++) await Promise.resolve();
      signal.throwIfAborted();
      if (shape.fails) throw new Error('planned');
    });
  }
  return tasks;
}

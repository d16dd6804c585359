import fc from 'fast-check';
import { CircularDependencyError, TaskGraph } from 'slipway';
import { expect, test } from 'vitest';
import { anyScenario, closure, createTasks, withoutCycles } from './random-graphs.js';

function plan(shapes, { names, request }) {
  const tasks = createTasks(shapes, names);
  return new TaskGraph(request.map((id) => tasks[id]));
}

function depthFirstOrder(shapes, { names, request }) {
  const planned = closure(request, (id) => shapes[id].dependsOn);
  const byName = (a, b) => (names[a] < names[b] ? -1 : 1);
  const order = new Set();
  const visit = (id) => {
    if (order.has(names[id]) || !planned.has(id)) return;
    for (const kind of ['dependsOn', 'mustRunAfter', 'shouldRunAfter']) {
      shapes[id][kind].toSorted(byName).forEach(visit);
    }
    order.add(names[id]);
  };
  request.forEach(visit);
  return [...order];
}

function hasHardCycle(shapes, planned) {
  const waitsFor = (id, other) =>
    shapes[id].dependsOn.includes(other) ||
    shapes[id].mustRunAfter.includes(other) ||
    shapes[other].finalizedBy.includes(id);
  const predecessorsOf = (id) => planned.filter((other) => waitsFor(id, other));
  return planned.some((id) => closure(predecessorsOf(id), predecessorsOf).has(id));
}

test('without finalizers the order is depth first, each group by path', () => {
  const property = fc.property(anyScenario, (scenario) => {
    const shapes = withoutCycles(scenario.shapes).map((shape, id) => ({
      ...shape,
      finalizedBy: [],
      shouldRunAfter: shape.shouldRunAfter.filter((other) => other < id),
    }));
    const { tasks } = plan(shapes, scenario);
    expect(tasks.map((task) => task.name)).toEqual(depthFirstOrder(shapes, scenario));
  });
  fc.assert(property, { seed: 20261221, numRuns: 1000 });
});

test('a cycle is reported exactly when the hard edges have one', () => {
  const property = fc.property(anyScenario, (scenario) => {
    // With all of their edges, few graphs would be free of cycles.
    const shapes = scenario.shapes.map((shape) => ({
      ...shape,
      dependsOn: shape.dependsOn.slice(1),
      mustRunAfter: shape.mustRunAfter.slice(1),
      finalizedBy: shape.finalizedBy.slice(1),
    }));
    const planned = [...closure(scenario.request, (id) => [...shapes[id].dependsOn, ...shapes[id].finalizedBy])];
    if (hasHardCycle(shapes, planned)) expect(() => plan(shapes, scenario)).toThrow(CircularDependencyError);
    else expect(plan(shapes, scenario).tasks).toHaveLength(planned.length);
  });
  fc.assert(property, { seed: 20261221, numRuns: 2000 });
});

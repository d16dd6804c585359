// Trivial tasks, each of which depends on two earlier ones, in Slipway and in hereby.
import assert from 'node:assert/strict';
import { linkPackage } from '../support/consumer.js';
import { race, report } from './measure.js';

export default function graph(dir) {
  linkPackage(dir, 'hereby');
  const contender = (script, size) => ({
    command: [process.execPath, script],
    cwd: dir,
    env: { SIZE: `${size}` },
    check: (output) => assert.ok(output.endsWith(`ran ${size}\n`)),
  });

  const times = race(
    {
      graph: contender('graph.mjs', 10_000),
      project: contender('project.mjs', 10_000),
      hereby: contender('node_modules/hereby/bin/hereby.js', 10_000),
      largeGraph: contender('graph.mjs', 100_000),
      largeProject: contender('project.mjs', 100_000),
    },
    { rounds: 21 },
  );

  report('10,000 tasks, 20,000 edges: TaskGraph / hereby', times.graph, times.hereby, { target: 1 });
  report('10,000 tasks, 20,000 edges: Project / hereby', times.project, times.hereby, { target: 1 });
  report('TaskGraph: 100,000 tasks / 10,000', times.largeGraph, times.graph, { target: 12 });
  report('Project: 100,000 tasks / 10,000', times.largeProject, times.project, { target: 12 });
}

// Trivial tasks, each of which depends on two earlier ones, in Slipway and in hereby.
import assert from 'node:assert/strict';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { repository } from '../support/consumer.js';
import { race, report } from './measure.js';

// Task i depends on tasks 2i+1 and 2i+2, and each leaf on the last two: two edges a task, and a graph that hereby's recursion can walk.
const shape = `
const size = Number(process.env.SIZE);
const dependenciesOf = (i) => (i >= size - 2 ? [] : 2 * i + 2 < size ? [2 * i + 1, 2 * i + 2] : [2 * i + 1 < size - 2 ? 2 * i + 1 : size - 2, size - 1]);
let ran = 0;
process.on('exit', () => console.log('ran', ran));`;

const SLIPWAY = `import { Task, TaskGraph } from 'slipway';${shape}
const tasks = [];
for (let i = size - 1; i >= 0; i--) tasks[i] = new Task('t' + i).dependsOn(dependenciesOf(i).map((j) => tasks[j])).doLast(() => void ran++);
await new TaskGraph([tasks[0]]).execute();`;

const PROJECT = `import { Project } from 'slipway';${shape}
const project = new Project({ name: 'bench' });
for (let i = 0; i < size; i++) project.tasks.register('t' + i, (task) => task.dependsOn(dependenciesOf(i).map((j) => 't' + j)).doLast(() => void ran++));
await project.run(['t0']);`;

const HEREBY = `import { task } from 'hereby';${shape}
const tasks = [];
for (let i = size - 1; i >= 0; i--) tasks[i] = task({ name: 't' + i, dependencies: dependenciesOf(i).map((j) => tasks[j]), run: () => void ran++ });
export default tasks[0];`;

export default function graph(dir) {
  for (const [name, text] of Object.entries({
    'graph.mjs': SLIPWAY,
    'project.mjs': PROJECT,
    'Herebyfile.mjs': HEREBY,
  })) {
    writeFileSync(join(dir, name), text);
  }
  symlinkSync(join(repository, 'node_modules/hereby'), join(dir, 'node_modules/hereby'), 'junction');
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
  report('10,000 tasks, 20,000 edges: TaskGraph / hereby', times.graph, times.hereby, 0.7);
  report('10,000 tasks, 20,000 edges: Project / hereby', times.project, times.hereby, 0.7);
  report('TaskGraph: 100,000 tasks / 10,000', times.largeGraph, times.graph, 12);
  report('Project: 100,000 tasks / 10,000', times.largeProject, times.project, 12);
}

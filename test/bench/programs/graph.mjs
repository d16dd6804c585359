import { Task, TaskGraph } from 'slipway';
import { countRun, dependenciesOf, size } from './graph-shape.mjs';

const tasks = [];
for (let index = size - 1; index >= 0; index--) {
  const dependencies = dependenciesOf(index).map((other) => tasks[other]);
  tasks[index] = new Task(`t${index}`).dependsOn(dependencies).doLast(countRun);
}
await new TaskGraph([tasks[0]]).execute();

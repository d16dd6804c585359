import { task } from 'hereby';
import { countRun, dependenciesOf, size } from './graph-shape.mjs';

const tasks = [];
for (let index = size - 1; index >= 0; index--) {
  const dependencies = dependenciesOf(index).map((other) => tasks[other]);
  tasks[index] = task({ name: `t${index}`, dependencies, run: countRun });
}
export default tasks[0];

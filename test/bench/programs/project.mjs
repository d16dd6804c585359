import { Project } from 'slipway';
import { countRun, dependenciesOf, size } from './graph-shape.mjs';

const project = new Project({ name: 'bench' });
for (let index = 0; index < size; index++) {
  project.tasks.register(`t${index}`, (task) => {
    task.dependsOn(dependenciesOf(index).map((other) => `t${other}`)).doLast(countRun);
  });
}
await project.run(['t0']);

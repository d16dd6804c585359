// node join-folders.mjs COUNT
import { Project } from 'slipway';
import { registerJoins } from './join-tasks.mjs';

const project = new Project({ name: 'bench' });
const result = await project.run(registerJoins(project, Number(process.argv[2])));
console.log(result.tasks.filter((task) => task.outcome === 'UP-TO-DATE').length, 'up-to-date');

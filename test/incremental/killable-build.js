// A program that builds the pipeline in `p`, and prints how many steps that took and how each task ended. A step is a
// call to the file system or a pause of an action. Given a number, the program kills itself at that step.
import * as slipway from 'slipway';
import { pipeline } from './pipeline.js';

const killAt = Number(process.argv[2]);
let steps = 0;

function step() {
  steps++;
  if (steps === killAt) process.kill(process.pid, 'SIGKILL');
}

const fs = {};
for (const [name, call] of Object.entries(slipway.nodeAdapters().fs)) {
  fs[name] = (...args) => {
    step();
    return call(...args);
  };
}

const project = pipeline(slipway, { dir: 'p', adapters: { fs } }, '!', async () => step());
const result = await project.run(['pack'], { buildCache: new slipway.DirectoryBuildCache('../cache') });
const tasks = result.tasks.map(({ outcome, warnings }) => ({ outcome, warnings }));
console.log(JSON.stringify({ steps, tasks }));

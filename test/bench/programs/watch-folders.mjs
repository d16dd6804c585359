// node watch-folders.mjs COUNT EDITS. It edits one file after each result, and prints the seconds to the next one.
import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Project } from 'slipway';
import { registerJoins } from './join-tasks.mjs';

const [count, edits] = process.argv.slice(2).map(Number);
const project = new Project({ name: 'bench' });
const seconds = [];
let edit;

async function editLater() {
  await sleep(500);
  // Tasks from the first to the last.
  const id = Math.floor((seconds.length * (count - 1)) / (edits - 1));
  edit = { name: `t${id}`, time: performance.now() };
  appendFileSync(`src/${id}/0.txt`, 'edited\n');
}

for await (const { tasks } of project.watch(registerJoins(project, count))) {
  if (edit) {
    seconds.push((performance.now() - edit.time) / 1000);
    const executed = tasks.filter(({ outcome }) => outcome === 'EXECUTED').map(({ task }) => task.name);
    assert.deepEqual(executed, [edit.name]);
  }
  if (seconds.length === edits) break;
  editLater();
}
console.log(JSON.stringify(seconds));

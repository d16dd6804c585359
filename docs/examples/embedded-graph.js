// A tool that embeds a task graph and shows progress in its own way.
// Ctrl-C cancels the run, but still stops the server.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout } from 'node:timers/promises';
import { BuildError, Task, TaskGraph } from 'slipway';

const server = createServer((request, response) => response.end(`You asked for ${request.url}`));

const stopServer = new Task('stopServer').doLast(() => server.close());
const startServer = new Task('startServer')
  .finalizedBy(stopServer)
  .doLast(() => once(server.listen(0, '127.0.0.1'), 'listening'));

const checks = ['shop', 'blog'].map((site) => {
  const check = new Task(`check-${site}`).dependsOn(startServer).doLast(async ({ signal, progress }) => {
    for (let page = 1; page <= 3; page++) {
      const response = await fetch(`http://127.0.0.1:${server.address().port}/${site}/${page}`, { signal });
      progress(await response.text(), { done: page, total: 3 });
      await setTimeout(400, undefined, { signal }); // long enough to press Ctrl-C
    }
  });
  check.timeoutMs = 30_000;
  return check;
});
stopServer.mustRunAfter(checks);

const graph = new TaskGraph(checks);
let finished = 0;
function onEvent(event) {
  if (event.type === 'progress') console.log(`      ${event.task.path} ${event.done}/${event.total}: ${event.message}`);
  if (event.type === 'task-finished') {
    finished++;
    console.log(`[${finished}/${graph.tasks.length}] ${event.task.path} ${event.result.outcome}`);
  }
}

const interrupted = new AbortController();
process.once('SIGINT', () => interrupted.abort());
try {
  await graph.execute({ concurrency: 2, signal: interrupted.signal, onEvent });
} catch (error) {
  if (!(error instanceof BuildError)) throw error;
  console.error(error.result.cancelled ? 'Cancelled.' : error.message);
  process.exitCode = error.result.cancelled ? 130 : 1;
}

// What the library must do on every runtime and platform. It works in the current folder, and prints each step.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, resolve } from 'node:path';
import {
  DirectoryBuildCache,
  Exec,
  HttpBuildCache,
  nodeAdapters,
  nodeApplicationPlugin,
  Project,
  runProgram,
  Sync,
} from 'slipway';

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** Runs tasks, none of which may warn. */
async function build(project, tasks, options) {
  const result = await project.run(tasks, options);
  assert.deepEqual(
    result.tasks.flatMap((task) => task.warnings),
    [],
  );
  return result;
}

function greeter(dir) {
  write(`${dir}/package.json`, '{ "name": "greeter", "version": "1.0.0" }');
  write(`${dir}/src/cli.js`, 'console.log(`hello ${process.argv[2]}`);');
  const project = new Project({ name: 'greeter', version: '1.0', dir: resolve(dir) });
  const app = project.apply(nodeApplicationPlugin);
  app.entryFile = 'src/cli.js';
  app.files.from('src');
  return project;
}

async function shipsAndStartsAnApplication() {
  const tasks = ['installDist', 'distZip', 'distTar'];
  const project = greeter('app');
  await build(project, tasks);
  const again = await build(project, tasks);
  assert.deepEqual(new Set(tasks.map((task) => again.outcomeOf(task))), new Set(['UP-TO-DATE']));

  const { stdout } = await runProgram({ dir: project.dir }, 'build/install/greeter/bin/greeter', ['a & b']);
  assert.equal(stdout.trim(), 'hello a & b');

  chmodSync('app/build/distributions/greeter-1.0.zip', 0o444);
  write('app/src/more.js', '');
  assert.equal((await build(project, tasks)).outcomeOf('distZip'), 'EXECUTED');

  await build(project, ['clean']);
  assert.equal(existsSync('app/build'), false);
}

async function sharesWorkThrough(buildCache, name) {
  await build(greeter(`${name}-one`), ['distZip'], { buildCache });
  const restored = await build(greeter(`${name}-two`), ['distZip'], { buildCache });
  assert.equal(restored.outcomeOf('distZip'), 'FROM-CACHE');
  const zipIn = (dir) => readFileSync(`${name}-${dir}/build/distributions/greeter-1.0.zip`);
  assert.deepEqual(zipIn('two'), zipIn('one'));
}

async function usesCaches() {
  await sharesWorkThrough(new DirectoryBuildCache(resolve('cache')), 'folder');

  const entries = new Map();
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray());
    if (request.method === 'PUT') entries.set(request.url, body);
    response.writeHead(entries.has(request.url) ? 200 : 404).end(entries.get(request.url));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  await sharesWorkThrough(new HttpBuildCache(`http://127.0.0.1:${server.address().port}`, { push: true }), 'server');
  server.close();
}

async function watches() {
  write('site/pages/old/deep/a.txt', 'first');
  const project = new Project({ name: 'site', dir: resolve('site') });
  project.tasks.register('stage', Sync, (sync) => sync.from('pages').into('build/stage'));
  const runs = project.watch(['stage'], { signal: AbortSignal.timeout(60_000) });
  async function untilStaged(path, text) {
    const file = `site/build/stage/${path}`;
    while (!existsSync(file) || readFileSync(file, 'utf8') !== text) assert.equal((await runs.next()).done, false);
  }

  await untilStaged('old/deep/a.txt', 'first');
  write('site/pages/old/deep/a.txt', 'second');
  await untilStaged('old/deep/a.txt', 'second');
  renameSync('site/pages/old', 'site/pages/new');
  await untilStaged('new/deep/a.txt', 'second');
  write('site/pages/new/deep/a.txt', 'third');
  await untilStaged('new/deep/a.txt', 'third');
  await runs.return();
}

async function takesLocks() {
  const { fs } = nodeAdapters();
  const release = await fs.tryLock(resolve('locks/one'));
  assert.equal(await fs.tryLock(resolve('locks/one')), undefined);
  await release();
  await (
    await fs.tryLock(resolve('locks/one'))
  )();
}

async function startsNpm() {
  const lines = [];
  const project = new Project({ name: 'tools' });
  project.tasks.register('npm', Exec, (exec) => {
    exec.executable = 'npm';
    exec.args = ['--version'];
    exec.onOutput = (line) => lines.push(line);
  });
  await build(project, ['npm']);
  assert.match(lines.join('\n'), /^\d+\.\d+\.\d+$/m);
}

async function refusesShellInUncFolder() {
  const line = runProgram({}, 'cd', [], { shell: true, workingDir: '\\\\localhost\\share\\project' });
  await assert.rejects(line, /cmd\.exe would leave a UNC folder/);
}

const steps = [shipsAndStartsAnApplication, usesCaches, watches, takesLocks, startsNpm];
if (process.platform === 'win32') steps.push(refusesShellInUncFolder);
for (const step of steps) {
  console.log(step.name);
  await step();
}
console.log('done');

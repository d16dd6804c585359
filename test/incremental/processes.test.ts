import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import * as slipway from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { installLibrary } from '../support/consumer.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { pipeline, snapshot } from './pipeline.js';

// With a number, the process kills itself at that call to the file system, or that pause of an action.
const SCRIPT = `
import * as slipway from 'slipway';
import { pipeline } from './pipeline.js';
let calls = 0;
const step = () => ++calls === Number(process.argv[2]) && process.kill(process.pid, 'SIGKILL');
const fs = Object.fromEntries(Object.entries(slipway.nodeAdapters().fs).map(([name, call]) => [name, (...args) => (step(), call(...args))]));
const result = await pipeline(slipway, { dir: 'p', adapters: { fs } }, '!', async () => step()).run(['pack'], { buildCache: new slipway.DirectoryBuildCache('../cache') });
console.log(JSON.stringify({ calls, tasks: result.tasks.map(({ outcome, warnings }) => ({ outcome, warnings })) }));`;

function workshop() {
  const dir = scratch({ 'build.mjs': SCRIPT, 'package.json': '{ "type": "module" }' });
  installLibrary(dir);
  copyFileSync(new URL('pipeline.js', import.meta.url), join(dir, 'pipeline.js'));
  const sourcesOf = (version) =>
    Object.fromEntries(['a', 'b', 'c'].map((name, i) => [`src/${name}.txt`, `${name} ${i === 2 ? '' : version}`]));
  return {
    edit: (version) => writeFiles(join(dir, 'p'), sourcesOf(version)),
    async build(killAt = 0) {
      const child = spawn(process.execPath, ['build.mjs', `${killAt}`], {
        cwd: dir,
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      const [chunks, [, signal]] = await Promise.all([child.stdout.toArray(), once(child, 'exit')]);
      return signal ?? JSON.parse(chunks.join(''));
    },
    async expectClean(version) {
      const adapters = memoryAdapters();
      for (const [path, text] of Object.entries(sourcesOf(version))) await adapters.fs.writeFile(`/p/${path}`, text);
      await pipeline(slipway, { dir: '/p', adapters }, '!').run(['pack']);
      expect(await snapshot(slipway.nodeAdapters().fs, join(dir, 'p/build'))).toEqual(
        await snapshot(adapters.fs, '/p/build'),
      );
    },
  };
}

test('a process killed at 50 random moments never leaves a wrong UP-TO-DATE, or a lock', async () => {
  const { edit, build, expectClean } = workshop();
  edit('first');
  await build();
  edit('second');
  const { calls } = await build();
  let [version, kills] = ['second', 0];
  for (const [round, [moment, isUndone, isCached]] of fc
    .sample(fc.tuple(fc.noBias(fc.integer({ min: 1, max: calls })), fc.boolean(), fc.boolean()), {
      seed: 20261221,
      numRuns: 150,
    })
    .entries()) {
    const next = isCached ? ['first', 'second'].find((other) => other !== version) : `new ${round}`;
    edit(next);
    if ((await build(moment)) === 'SIGKILL') kills++;
    // Going back to the inputs of the last whole run is what would make a stale record look right.
    edit((version = isUndone ? version : next));
    expect((await build()).tasks.flatMap((task) => task.warnings)).toEqual([]);
    await expectClean(version);
    if (kills === 50) break;
  }
  expect(kills).toBe(50);
}, 600_000);

test('processes that build one project at once do each task once, and leave sound state', async () => {
  const { edit, build, expectClean } = workshop();
  for (const version of [1, 2, 3]) {
    edit(version);
    const runs = await Promise.all([build(), build(), build()]);
    expect([0, 1, 2, 3].map((task) => runs.filter((run) => run.tasks[task].outcome === 'EXECUTED').length)).toEqual([
      1, 1, 1, 1,
    ]);
    await expectClean(version);
    expect((await build()).tasks).toEqual(Array(4).fill({ outcome: 'UP-TO-DATE', warnings: [] }));
  }
});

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

function sourcesOf(version) {
  return { 'src/a.txt': `a ${version}`, 'src/b.txt': `b ${version}`, 'src/c.txt': 'c' };
}

async function cleanBuildOf(version) {
  const adapters = memoryAdapters();
  for (const [path, text] of Object.entries(sourcesOf(version))) await adapters.fs.writeFile(`/p/${path}`, text);
  await pipeline(slipway, { dir: '/p', adapters }, '!').run(['pack']);
  return snapshot(adapters.fs, '/p/build');
}

/** A project on the disk, of which each build is a process of its own. */
function workshop() {
  const dir = scratch({ 'package.json': '{ "type": "module" }' });
  installLibrary(dir);
  for (const name of ['killable-build.js', 'pipeline.js']) {
    copyFileSync(new URL(name, import.meta.url), join(dir, name));
  }

  return {
    edit: (version) => writeFiles(join(dir, 'p'), sourcesOf(version)),
    outputs: () => snapshot(slipway.nodeAdapters().fs, join(dir, 'p/build')),
    /** Gives what the program printed, or the signal that ended it. */
    async build(killAt = 0) {
      const child = spawn(process.execPath, ['killable-build.js', `${killAt}`], {
        cwd: dir,
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      const [chunks, [, signal]] = await Promise.all([child.stdout.toArray(), once(child, 'exit')]);
      return signal ?? JSON.parse(chunks.join(''));
    },
  };
}

test('a process killed at 50 random moments never leaves a wrong UP-TO-DATE, or a lock', async () => {
  const { edit, build, outputs } = workshop();
  edit('first');
  await build();
  edit('second');
  const { steps } = await build();
  const anyRound = fc.tuple(fc.noBias(fc.integer({ min: 1, max: steps })), fc.boolean(), fc.boolean());
  const rounds = fc.sample(anyRound, { seed: 20261221, numRuns: 150 });

  let version = 'second';
  let kills = 0;
  for (const [round, [killAt, isUndone, isCached]] of rounds.entries()) {
    const cachedVersion = version === 'first' ? 'second' : 'first';
    const nextVersion = isCached ? cachedVersion : `new ${round}`;
    edit(nextVersion);
    if ((await build(killAt)) === 'SIGKILL') kills++;

    // Going back to the inputs of the last whole run is what would make a stale record look right.
    if (!isUndone) version = nextVersion;
    edit(version);
    const { tasks } = await build();
    expect(tasks.flatMap((task) => task.warnings)).toEqual([]);
    expect(await outputs()).toEqual(await cleanBuildOf(version));
    if (kills === 50) break;
  }
  expect(kills).toBe(50);
}, 600_000);

test('processes that build one project at once do each task once, and leave sound state', async () => {
  const { edit, build, outputs } = workshop();
  for (const version of [1, 2, 3]) {
    edit(version);
    const runs = await Promise.all([build(), build(), build()]);

    const timesExecuted = (index) => runs.filter((run) => run.tasks[index].outcome === 'EXECUTED').length;
    expect([0, 1, 2, 3].map(timesExecuted)).toEqual([1, 1, 1, 1]);
    expect(await outputs()).toEqual(await cleanBuildOf(version));
    expect((await build()).tasks).toEqual(Array(4).fill({ outcome: 'UP-TO-DATE', warnings: [] }));
  }
});

import fc from 'fast-check';
import * as slipway from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { scratch } from '../support/scratch.js';
import { pipeline, snapshot } from './pipeline.js';

const source = fc.constantFrom('src/a.txt', 'src/b.txt', 'src/c.md', 'src/sub/d.txt');
const output = fc.constantFrom(
  'build/upper/a.txt',
  'build/joined',
  'build/stage/joined',
  'build/stage/upper/b.txt',
  'build/all.zip',
);
const text = fc.constantFrom('x', 'y', '', 'longer');
const edit = fc.oneof(
  { weight: 4, arbitrary: fc.tuple(fc.constant('write'), source, text) },
  fc.tuple(fc.constant('damage'), output, text),
  fc.tuple(fc.constant('remove'), fc.oneof(source, output, fc.constantFrom('build', 'src', 'src/sub'))),
  fc.tuple(fc.constant('chmod'), fc.oneof(source, output), fc.constantFrom(0o644, 0o755)),
  fc.tuple(fc.constant('rename'), source, source),
  fc.tuple(fc.constant('suffix'), text),
);
const step = fc.record({
  edits: fc.array(edit, { maxLength: 3 }),
  checkout: fc.constantFrom('one', 'two'),
  cached: fc.boolean(),
  concurrency: fc.constantFrom(1, 4),
});

test.for([
  ['memory', 150],
  ['the disk', 25],
])('an incremental or cached build equals a clean one, on %s', async ([where, numRuns]) => {
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 10 }), async (steps) => {
      const [adapters, base] = where === 'memory' ? [memoryAdapters(), '/base'] : [slipway.nodeAdapters(), scratch()];
      const { fs } = adapters;
      const buildCache = new slipway.DirectoryBuildCache(`${base}/cache`);
      let suffix = '';
      for (const { edits, checkout, cached, concurrency } of steps) {
        for (const [kind, path, argument] of edits) {
          if (kind === 'suffix') suffix = path;
          for (const dir of kind === 'suffix' ? [] : ['one', 'two', 'clean'].map((name) => `${base}/${name}`)) {
            const exists = await fs.stat(`${dir}/${path}`);
            if (kind === 'write' || (kind === 'damage' && exists)) await fs.writeFile(`${dir}/${path}`, argument);
            else if (kind === 'remove') await fs.remove(`${dir}/${path}`);
            else if (kind === 'chmod' && exists) await fs.chmod(`${dir}/${path}`, argument);
            else if (kind === 'rename' && exists) await fs.rename(`${dir}/${path}`, `${dir}/${argument}`);
          }
        }
        for (const leftover of ['build', '.slipway']) await fs.remove(`${base}/clean/${leftover}`);
        await pipeline(slipway, { dir: `${base}/clean`, adapters }, suffix).run(['pack']);
        const result = await pipeline(slipway, { dir: `${base}/${checkout}`, adapters }, suffix).run(['pack'], {
          concurrency,
          buildCache: cached ? buildCache : undefined,
        });
        for (const task of result.tasks) outcomes.add(task.outcome);
        expect(await snapshot(fs, `${base}/${checkout}/build`)).toEqual(await snapshot(fs, `${base}/clean/build`));
      }
    }),
    { seed: 20261221, numRuns },
  );
  expect([...outcomes].sort()).toEqual(['EXECUTED', 'FROM-CACHE', 'NO-SOURCE', 'UP-TO-DATE']);
});

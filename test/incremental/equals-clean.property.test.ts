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
const folder = fc.constantFrom('build', 'src', 'src/sub');
const text = fc.constantFrom('x', 'y', '', 'longer');

const editOf = (kind, fields) => fc.record({ kind: fc.constant(kind), ...fields });
const anyEdit = fc.oneof(
  { weight: 4, arbitrary: editOf('write', { path: source, text }) },
  editOf('damage', { path: output, text }),
  editOf('remove', { path: fc.oneof(source, output, folder) }),
  editOf('chmod', { path: fc.oneof(source, output), mode: fc.constantFrom(0o644, 0o755) }),
  editOf('rename', { path: source, to: source }),
  editOf('suffix', { text }),
);
const anyStep = fc.record({
  edits: fc.array(anyEdit, { maxLength: 3 }),
  checkout: fc.constantFrom('one', 'two'),
  cached: fc.boolean(),
  concurrency: fc.constantFrom(1, 4),
});

async function applyEdit(fs, dir, edit) {
  const path = `${dir}/${edit.path}`;
  if (edit.kind === 'write') return fs.writeFile(path, edit.text);
  if (edit.kind === 'remove') return fs.remove(path);
  if (!(await fs.stat(path))) return undefined;
  if (edit.kind === 'damage') return fs.writeFile(path, edit.text);
  if (edit.kind === 'chmod') return fs.chmod(path, edit.mode);
  return fs.rename(path, `${dir}/${edit.to}`);
}

/** Three checkouts that get the same edits. Two keep their state and share a cache, and one is always built afresh. */
function checkoutsIn(base, adapters) {
  const { fs } = adapters;
  const buildCache = new slipway.DirectoryBuildCache(`${base}/cache`);
  let suffix = '';
  const run = async (checkout, options) => {
    const dir = `${base}/${checkout}`;
    const { tasks } = await pipeline(slipway, { dir, adapters }, suffix).run(['pack'], options);
    return { tasks, files: await snapshot(fs, `${dir}/build`) };
  };
  return {
    async edit(edit) {
      if (edit.kind === 'suffix') suffix = edit.text;
      else for (const checkout of ['one', 'two', 'clean']) await applyEdit(fs, `${base}/${checkout}`, edit);
    },
    async buildClean() {
      for (const leftover of ['build', '.slipway']) await fs.remove(`${base}/clean/${leftover}`);
      return run('clean');
    },
    build({ checkout, cached, concurrency }) {
      return run(checkout, { concurrency, buildCache: cached ? buildCache : undefined });
    },
  };
}

test.for([
  ['memory', 150, () => checkoutsIn('/base', memoryAdapters())],
  ['the disk', 25, () => checkoutsIn(scratch(), slipway.nodeAdapters())],
])('an incremental or cached build equals a clean one, on %s', async ([, numRuns, createCheckouts]) => {
  const outcomes = new Set();
  const property = fc.asyncProperty(fc.array(anyStep, { minLength: 4, maxLength: 10 }), async (steps) => {
    const checkouts = createCheckouts();
    for (const step of steps) {
      for (const edit of step.edits) await checkouts.edit(edit);
      const clean = await checkouts.buildClean();
      const { tasks, files } = await checkouts.build(step);
      expect(files).toEqual(clean.files);
      for (const task of tasks) outcomes.add(task.outcome);
    }
  });

  await fc.assert(property, { seed: 20261221, numRuns });
  expect([...outcomes].sort()).toEqual(['EXECUTED', 'FROM-CACHE', 'NO-SOURCE', 'UP-TO-DATE']);
});

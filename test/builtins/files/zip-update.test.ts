// A zip takes unchanged entries from its last version, and is byte for byte what a clean build gives.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import zlib from 'node:zlib';
import fc from 'fast-check';
import { nodeAdapters, Project, Zip } from 'slipway';
import { afterEach, expect, test, vi } from 'vitest';
import { repository } from '../../support/consumer.js';
import { countingFileSystem } from '../../support/counting.js';
import { noise } from '../../support/file-tasks.js';
import { scratch, writeFiles } from '../../support/scratch.js';
import { digest, MiB } from './archive-support.js';

const ARCHIVE = 'build/distributions/p.zip';

class ReversedZip extends Zip {
  arrange(entries) {
    return entries.toReversed();
  }
}

/** Packs `src` as a new process would, and gives the digest of the zip. */
async function pack(dir, { level = 6, isReversed = false, adapters = undefined } = {}) {
  const project = new Project({ name: 'p', dir, adapters });
  const zip = project.tasks.create('zip', isReversed ? ReversedZip : Zip);
  zip.level = level;
  zip.from('src').addFile('made.txt', 'made');
  await project.run(['zip']);
  return digest(readFileSync(join(dir, ARCHIVE)));
}

function packClean(dir, settings = {}) {
  const clean = scratch();
  cpSync(join(dir, 'src'), join(clean, 'src'), { recursive: true });
  return pack(clean, settings);
}

function layoutFile(dir) {
  const folder = join(dir, '.slipway/zips');
  return join(folder, readdirSync(folder)[0]);
}

function flipByte(file, position) {
  const bytes = readFileSync(file);
  bytes[position % bytes.length] ^= 1;
  writeFileSync(file, bytes);
}

afterEach(() => vi.restoreAllMocks());

test('after any edits, the updated zip equals a clean one', async () => {
  const name = fc.constantFrom('a', 'b', 'c/d', 'c/e', 'f');
  // Empty, stored, deflated on this thread, on another, and in blocks.
  const size = fc.constantFrom(0, 3, 900, 900, 40_000, MiB + 5);
  const step = fc.oneof(
    { weight: 5, arbitrary: fc.record({ write: name, size, seed: fc.nat(2) }) },
    fc.record({ remove: name }),
    fc.record({ level: fc.constantFrom(0, 1, 6) }),
    fc.record({ isReversed: fc.boolean() }),
    fc.record({ damage: fc.constantFrom('zip', 'layout', 'cut zip'), at: fc.nat() }),
  );
  const rounds = fc.array(fc.array(step, { minLength: 1, maxLength: 3 }), { minLength: 3, maxLength: 5 });

  function apply(dir, settings, { write, size: length, seed, remove, damage, at, ...changed }) {
    const archive = join(dir, ARCHIVE);
    if (write) writeFiles(dir, { [`src/${write}`]: noise(length, seed) });
    if (remove) rmSync(join(dir, 'src', remove), { force: true });
    if (damage === 'zip') flipByte(archive, at);
    if (damage === 'layout') flipByte(layoutFile(dir), at);
    if (damage === 'cut zip') writeFileSync(archive, readFileSync(archive).subarray(0, 1 + (at % 2000)));
    Object.assign(settings, changed);
  }

  await fc.assert(
    fc.asyncProperty(rounds, async (all) => {
      const dir = scratch({ 'src/a': noise(900), 'src/c/d': noise(40_000), 'src/z': noise(900, 2) });
      const settings = {};
      await pack(dir);
      for (const steps of all) {
        for (const one of steps) apply(dir, settings, one);
        expect(await pack(dir, settings)).toBe(await packClean(dir, settings));
      }
    }),
    { seed: 20261224, numRuns: 40 },
  );
}, 60_000);

/** A project that has been packed once, and in which `src/b` has changed since. */
async function edited(settings = {}) {
  const dir = scratch({ 'src/a': noise(2 * MiB), 'src/b': noise(50_000, 2), 'src/c': noise(900, 3) });
  await sleep(25);
  await pack(dir, settings);
  writeFiles(dir, { 'src/b': noise(50_000, 4) });
  return dir;
}

test('the sources of unchanged entries are not even read', async () => {
  const dir = await edited();
  const { fs, reads } = countingFileSystem();
  expect(await pack(dir, { adapters: { fs } })).toBe(await packClean(dir));
  expect(reads(/src\/[ac]$/)).toBe(0);
});

test('nothing is taken over once zlib gives other bytes, though it keeps its version', async () => {
  const dir = await edited();
  const before = await packClean(dir);
  const { deflateRaw } = zlib;
  vi.spyOn(zlib, 'deflateRaw').mockImplementation((bytes, options, callback) =>
    deflateRaw(bytes, { ...options, strategy: zlib.constants.Z_HUFFMAN_ONLY }, callback),
  );
  const updated = await pack(dir);
  expect(updated).toBe(await packClean(dir));
  expect(updated).not.toBe(before);
});

test('a zip that is damaged while it is read is noticed', async () => {
  const dir = await edited();
  const inner = nodeAdapters().fs;
  async function* damaged(path) {
    for await (const chunk of inner.readStream(path)) yield Buffer.from(chunk).fill(0, 100, 110);
  }
  const fs = { ...inner, readStream: (path) => (path.endsWith('.zip') ? damaged(path) : inner.readStream(path)) };
  expect(await pack(dir, { adapters: { fs } })).toBe(await packClean(dir));
});

test("an adapter of the user's gets every entry, and its bytes are the archive", async () => {
  const real = nodeAdapters().archives;
  const archives = {
    ...real,
    async *zip(entries, options) {
      yield Buffer.from('#!/bin/sh\n');
      yield* real.zip(entries, options);
    },
  };
  const dir = await edited();
  expect(await pack(dir, { adapters: { archives } })).toBe(await packClean(dir, { adapters: { archives } }));
  expect(readFileSync(join(dir, ARCHIVE), 'latin1')).toMatch(/^#!\/bin\/sh\nPK/);
});

test('a layout of version 1 is read', async () => {
  const dir = scratch();
  cpSync(join(repository, 'test/fixtures/formats/zip-layout-1'), dir, { recursive: true });
  cpSync(join(dir, 'zips'), join(dir, '.slipway/zips'), { recursive: true });
  cpSync(join(dir, 'p.zip'), join(dir, ARCHIVE));

  // Its bytes serve only the Node that wrote them, so the sample is given the name of this one's encoder.
  const current = scratch({ 'src/a': 'a' });
  await pack(current);
  const savedIn = (project) => JSON.parse(readFileSync(layoutFile(project), 'utf8').split('\n')[1]);
  const json = JSON.stringify({ ...savedIn(dir), encoder: savedIn(current).encoder });
  writeFileSync(layoutFile(dir), `slipway-zip-layout 1 ${digest(json)}\n${json}`);

  const deflate = vi.spyOn(zlib, 'deflateRawSync');
  await pack(dir);
  expect(deflate.mock.calls.filter(([bytes]) => Buffer.from(bytes).includes('sample'))).toEqual([]);
  expect(readFileSync(join(dir, ARCHIVE))).toEqual(readFileSync(join(dir, 'p.zip')));
});

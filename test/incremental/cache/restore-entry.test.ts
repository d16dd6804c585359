import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { DirectoryBuildCache, nodeAdapters, Project } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { restoreEntry } from '../../../src/incremental/cache/restore-entry.js';
import { repository } from '../../support/consumer.js';
import { readFiles, scratch } from '../../support/scratch.js';
import { builder } from '../builds.js';

const sources = { 'src/a.txt': 'a', 'src/run': 'r' };
/** The bytes of the two outputs, one after the other, as the entry holds them. */
const CONTENT = 'AR';
/** The content of each file that a forged entry adds. */
const EXTRA = '!';

function file(path) {
  const sha256 = createHash('sha256').update(EXTRA).digest('hex');
  return { path, mode: 0o644, type: 'file', size: EXTRA.length, sha256 };
}

function link(path, target) {
  return { path, mode: 0o777, type: 'symlink', target };
}

/** Makes a function that changes the manifest of an entry, and replaces its content. */
function forged(changeManifest, content = CONTENT) {
  return (entry) => {
    const [header, json] = gunzipSync(entry).toString().split('\n');
    const manifest = JSON.parse(json);
    changeManifest(manifest);
    return gzipSync(`${header}\n${JSON.stringify(manifest)}\n${content}`);
  };
}

const withContent = (content) => forged(() => undefined, content);

function withItems(...items) {
  const files = items.filter((item) => item?.type === 'file');
  return forged((manifest) => manifest.outputs[0].push(...items), CONTENT + EXTRA.repeat(files.length));
}

/** The folder of a cache whose one entry has gone through `change`. */
async function cacheWithEntry(change) {
  const cacheDir = scratch();
  await builder(scratch(sources))({ buildCache: new DirectoryBuildCache(cacheDir) });
  const entry = join(
    cacheDir,
    readdirSync(cacheDir).find((name) => name !== '.gitignore'),
  );
  writeFileSync(entry, change(readFileSync(entry)));
  return cacheDir;
}

test.for([
  ['is empty', () => ''],
  ['has a folder that cannot be entered', forged((manifest) => Object.assign(manifest.outputs[0][0], { mode: 0o600 }))],
  ['is a web page', () => '<html>Sign in</html>'],
  ['is cut off', (entry) => entry.subarray(0, -4)],
  ['is of a later format', (entry) => gzipSync(gunzipSync(entry).toString().replace('entry 1', 'entry 2'))],
  ['has other content', withContent('XR')],
  ['belongs to another key', forged((manifest) => Object.assign(manifest, { key: '0'.repeat(64) }))],
  ['lists nonsense', withItems(null)],
  ['climbs out', withItems(file('../escaped'))],
  ['has an absolute path', withItems(file('/escaped'))],
  ['writes through a link', withItems(link('here', '.'), file('here/escaped'))],
  ['links out', withItems(link('up', '..'))],
  ['links out by way of another link', withItems(link('here', '.'), link('up', 'here/..'))],
  ['sets the user id', withItems({ ...file('extra'), mode: 0o4755 })],
  ['lists more than the limit', withItems({ ...file('huge'), size: 2 ** 40 })],
  ['expands past what it lists', withContent(CONTENT + '\0'.repeat(50_000_000))],
])('an entry that %s means a warning and a normal run, which mends it', async ([, damage]) => {
  const buildCache = new DirectoryBuildCache(await cacheWithEntry(damage));
  const dir = scratch(sources);

  expect(await builder(dir)({ buildCache })).toMatchObject({
    outcome: 'EXECUTED',
    warnings: [expect.stringContaining('is damaged or unusable')],
  });
  expect(readdirSync(dir).sort()).toEqual(['.slipway', 'out', 'src']);
  expect(readFiles(join(dir, 'out'))).toEqual({ 'a.txt': 'A', run: 'R' });
  expect((await builder(scratch(sources))({ buildCache })).outcome).toBe('FROM-CACHE');
});

test('an entry that is forged with a harmless file is sound, within maxEntryBytes', async () => {
  const cacheDir = await cacheWithEntry(withItems(file('extra')));
  const buildWith = (options) => builder(scratch(sources))({ buildCache: new DirectoryBuildCache(cacheDir, options) });

  expect((await buildWith({})).outcome).toBe('FROM-CACHE');
  expect((await buildWith({ maxEntryBytes: 1000 })).warnings[0]).toContain('maxEntryBytes is 1000');
});

const modesIn = (dir) => ['out', 'out/a.txt'].map((path) => statSync(join(dir, path)).mode & 0o777);

test('an entry that version 0.1 stored on Windows restores with modes that are usable and safe', async () => {
  const asOnWindows = forged((manifest) => manifest.outputs[0].forEach((item) => Object.assign(item, { mode: 0o666 })));
  const buildCache = new DirectoryBuildCache(await cacheWithEntry(asOnWindows));
  const dir = scratch(sources);

  expect(await builder(dir)({ buildCache })).toMatchObject({ outcome: 'FROM-CACHE', warnings: [] });
  expect(modesIn(dir)).toEqual([0o755, 0o644]);
});

test('a single file that was stored on Windows is not writable for everybody on Unix', async () => {
  const buildCache = new DirectoryBuildCache(scratch());
  async function buildOn(platform) {
    const adapters = { environment: { ...nodeAdapters().environment, platform } };
    const project = new Project({ name: 'p', dir: scratch(), adapters });
    project.tasks.register('work', (task) => {
      task.outputs.file('a.txt').cacheIf(() => true);
      task.doLast(({ fs }) => fs.writeFile('a.txt', 'a', { mode: 0o666 }));
    });
    const { outcome } = (await project.run(['work'], { buildCache })).resultOf('work');
    return [outcome, statSync(join(project.dir, 'a.txt')).mode & 0o777];
  }

  await buildOn('win32');
  expect(await buildOn('linux')).toEqual(['FROM-CACHE', 0o644]);
});

test('the manifest counts towards maxEntryBytes', async () => {
  const cacheDir = await cacheWithEntry(forged((manifest) => Object.assign(manifest, { padding: 'x'.repeat(2e6) })));
  const buildCache = new DirectoryBuildCache(cacheDir, { maxEntryBytes: 1e6 });
  expect(await builder(scratch(sources))({ buildCache })).toMatchObject({
    outcome: 'EXECUTED',
    warnings: [expect.stringContaining('maxEntryBytes is 1000000')],
  });
});

// The fixture was written by a release. It never changes: every later release must read it.
test('a cache entry in format 1 opens whole', async () => {
  const { fs } = memoryAdapters();
  const fixture = join(repository, 'test/fixtures/formats/cache-entry-1');
  const [key] = readdirSync(fixture);
  await fs.writeFile('/entry', readFileSync(join(fixture, key)));
  const outputs = [{ path: '/p/out', type: 'directory' }];

  await restoreEntry(
    fs.readStream('/entry'),
    { key, outputs, fs, signal: new AbortController().signal },
    { maxBytes: Infinity, beforeReplacing: async () => undefined },
  );

  expect(await fs.readText('/p/out/bin/link')).toBe('A');
  expect(await fs.readText('/p/out/bin/run')).toBe('#!/bin/sh\n');
  expect((await fs.stat('/p/out/bin/run')).mode).toBe(0o755);
});

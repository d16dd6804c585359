import { createHash } from 'node:crypto';
import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { DirectoryBuildCache, Project } from 'slipway';
import { expect, test } from 'vitest';
import { readFiles, scratch, writeFiles } from '../../support/scratch.js';
import { builder, shout } from '../builds.js';

const sources = { 'src/a.txt': 'a', 'src/run': 'r' };

async function richOutputs({ fs }) {
  await fs.mkdir('out/empty');
  await fs.chmod('out/empty', 0o700);
  await fs.writeFile('out/ünï/secret', new Uint8Array(3_000_000).fill(7), { mode: 0o600 });
  await fs.symlink('../a.txt', 'out/ünï/link');
}

test('another checkout gets the outputs, exactly, modes included', async () => {
  const buildCache = new DirectoryBuildCache(scratch());
  const [one, two] = [scratch(sources), scratch({ ...sources, 'out/stale/file': '', 'out/a.txt': 'old' })];
  for (const dir of [one, two]) chmodSync(join(dir, 'src/run'), 0o755);
  const configure = (task) =>
    task
      .doLast(shout)
      .doLast(richOutputs)
      .inputs.files(scratch({ tool: 'outside the project' }));
  expect((await builder(one, configure)({ buildCache })).outcome).toBe('EXECUTED');
  expect(await builder(two, configure)({ buildCache })).toMatchObject({
    outcome: 'FROM-CACHE',
    didWork: false,
    warnings: [],
  });
  expect(readFiles(join(two, 'out'))).toEqual(readFiles(join(one, 'out')));
  expect(['run', 'empty', 'ünï/secret'].map((name) => statSync(join(two, 'out', name)).mode & 0o777)).toEqual([
    0o755, 0o700, 0o600,
  ]);
  expect([
    readlinkSync(join(two, 'out/ünï/link')),
    existsSync(join(two, 'out/stale')),
    readdirSync(two).sort(),
  ]).toEqual(['../a.txt', false, ['.slipway', 'out', 'src']]);
});

test('a restored task is then up to date, and a rerun does not read the cache', async () => {
  const buildCache = new DirectoryBuildCache(scratch());
  await builder(scratch(sources))({ buildCache });
  const build = builder(scratch(sources));
  expect([
    (await build({ buildCache })).outcome,
    (await build({ buildCache })).outcome,
    (await build({ buildCache, rerun: true })).outcome,
  ]).toEqual(['FROM-CACHE', 'UP-TO-DATE', 'EXECUTED']);
});

test.for([
  ['Too big to be worth it.', (task) => task.doLast(shout).outputs.doNotCacheIf(() => true, 'Too big to be worth it.')],
  ['a cacheIf condition is false', (task) => task.doLast(shout).outputs.cacheIf(() => false)],
  ['holds', (task) => task.doLast(shout).outputs.dir('.')],
  ['holds', (task) => task.doLast(shout).outputs.dir('src')],
  [
    "task ':other' writes to the same outputs",
    (task, project) =>
      task.doLast(shout).dependsOn(project.tasks.register('other', (other) => other.outputs.file('out/other'))),
  ],
  ['files that this run did not write', (task) => task.doLast(() => undefined)],
  [
    'an input changed while the task ran',
    (task) => task.doLast(shout).doLast(({ fs }) => fs.writeFile('src/a.txt', 'z')),
  ],
  ['points out of the outputs', (task) => task.doLast(shout).doLast(({ fs }) => fs.symlink('../src', 'out/up'))],
])('nothing is stored, and the log says why: %s', async ([why, configure]) => {
  const cacheDir = scratch();
  const log = [];
  const result = await builder(
    scratch({ ...sources, 'out/left': '' }),
    configure,
  )({ buildCache: new DirectoryBuildCache(cacheDir), onEvent: (event) => log.push(event.message) });
  expect([result.outcome, readdirSync(cacheDir)]).toEqual(['EXECUTED', []]);
  expect(log).toContainEqual(expect.stringContaining(why));
});

test('a task is cached only if it asks to be', async () => {
  const cacheDir = scratch();
  const project = new Project({ name: 'p', dir: scratch(sources) });
  project.tasks.register('work', (task) => task.doLast(shout).outputs.dir('out'));
  await project.run(['work'], { buildCache: new DirectoryBuildCache(cacheDir) });
  expect(readdirSync(cacheDir)).toEqual([]);
});

/** Changes the manifest and the content of an entry. */
const forged = (change, content) => (entry) => {
  const [header, json] = gunzipSync(entry).toString().split('\n');
  const manifest = JSON.parse(json);
  change(manifest.outputs[0], manifest);
  return gzipSync(
    Buffer.concat([Buffer.from(`${header}\n${JSON.stringify(manifest)}\n`), Buffer.from(content ?? 'AR')]),
  );
};
const file = (path) => ({
  path,
  mode: 0o644,
  type: 'file',
  size: 1,
  sha256: createHash('sha256').update('!').digest('hex'),
});
const link = (path, target) => ({ path, mode: 0o777, type: 'symlink', target });

test.for([
  ['is empty', () => ''],
  ['is a web page', () => '<html>Sign in</html>'],
  ['is cut off', (entry) => entry.subarray(0, -4)],
  ['is of a later format', (entry) => gzipSync(gunzipSync(entry).toString().replace('entry 1', 'entry 2'))],
  ['has other content', forged(() => undefined, 'XR')],
  ['belongs to another key', forged((_, manifest) => (manifest.key = '0'.repeat(64)))],
  ['lists nonsense', forged((items) => items.push(null))],
  ['climbs out', forged((items) => items.push(file('../escaped')), 'AR!')],
  ['has an absolute path', forged((items) => items.push(file('/escaped')), 'AR!')],
  ['writes through a link', forged((items) => items.push(link('here', '.'), file('here/escaped')), 'AR!')],
  ['links out', forged((items) => items.push(link('up', '..')))],
  ['links out by way of another link', forged((items) => items.push(link('here', '.'), link('up', 'here/..')))],
  ['sets the user id', forged((items) => (items[1].mode = 0o4755))],
  ['lists more than the limit', forged((items) => items.push({ ...file('huge'), size: 2 ** 40 }))],
  ['expands past what it lists', forged(() => undefined, Buffer.concat([Buffer.from('AR'), Buffer.alloc(50_000_000)]))],
])('an entry that %s means a warning and a normal run, which mends it', async ([, damage]) => {
  const cacheDir = scratch();
  const buildCache = new DirectoryBuildCache(cacheDir);
  await builder(scratch(sources))({ buildCache });
  const entry = join(cacheDir, readdirSync(cacheDir)[0]);
  writeFileSync(entry, damage(readFileSync(entry)));
  const dir = scratch(sources);
  expect(await builder(dir)({ buildCache })).toMatchObject({
    outcome: 'EXECUTED',
    warnings: [expect.stringContaining('is damaged or unusable')],
  });
  expect([readdirSync(dir).sort(), readFiles(join(dir, 'out'))]).toEqual([
    ['.slipway', 'out', 'src'],
    { 'a.txt': 'A', run: 'R' },
  ]);
  expect((await builder(scratch(sources))({ buildCache })).outcome).toBe('FROM-CACHE');
});

test('the forging above, with no change, gives a sound entry', async () => {
  const cacheDir = scratch();
  await builder(scratch(sources))({ buildCache: new DirectoryBuildCache(cacheDir) });
  const entry = join(cacheDir, readdirSync(cacheDir)[0]);
  writeFileSync(entry, forged((items) => items.push(file('extra')), 'AR!')(readFileSync(entry)));
  expect((await builder(scratch(sources))({ buildCache: new DirectoryBuildCache(cacheDir) })).outcome).toBe(
    'FROM-CACHE',
  );
  expect(
    (await builder(scratch(sources))({ buildCache: new DirectoryBuildCache(cacheDir, { maxEntryBytes: 1000 }) }))
      .warnings[0],
  ).toContain('maxEntryBytes is 1000');
});

test('the folder stays within its bound; what was used longest ago goes first, and other files stay', async () => {
  const cacheDir = scratch({ 'notes.txt': 'x'.repeat(5000) });
  const dir = scratch();
  const outcomeFor = async (text, maxBytes) => {
    for (const name of readdirSync(cacheDir)) {
      utimesSync(join(cacheDir, name), 1, statSync(join(cacheDir, name)).mtimeMs / 1000 - 10);
    }
    writeFiles(dir, { 'src/a': text });
    return (await builder(dir)({ buildCache: new DirectoryBuildCache(cacheDir, { maxBytes }) })).outcome;
  };
  await outcomeFor('one');
  const bound =
    2.5 *
    statSync(
      join(
        cacheDir,
        readdirSync(cacheDir).find((name) => name !== 'notes.txt'),
      ),
    ).size;
  const outcomes = [];
  for (const text of ['two', 'one', 'six', 'one', 'two']) outcomes.push(await outcomeFor(text, bound));
  expect(outcomes).toEqual(['EXECUTED', 'FROM-CACHE', 'EXECUTED', 'FROM-CACHE', 'EXECUTED']);
  expect(readdirSync(cacheDir)).toHaveLength(3);
  expect(readdirSync(cacheDir)).toContain('notes.txt');
});

test('a cache folder that cannot be written means a warning', async () => {
  const dir = scratch({ ...sources, cache: 'a file' });
  expect(await builder(dir)({ buildCache: new DirectoryBuildCache('cache') })).toMatchObject({
    outcome: 'EXECUTED',
    warnings: [expect.stringContaining("Could not write to the build cache in 'cache'")],
  });
  rmSync(join(dir, 'cache'));
  await builder(dir)({ buildCache: new DirectoryBuildCache('cache'), rerun: true });
  expect(readdirSync(join(dir, 'cache'))).toEqual([expect.stringMatching(/^[0-9a-f]{64}$/)]);
});

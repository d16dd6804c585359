import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { restoreEntry } from '../../src/incremental/cache/cache-entry.js';
import { TaskHistory } from '../../src/incremental/history/history.js';
import { LIBRARY_VERSION } from '../../src/incremental/fingerprints/library-version.js';
import { Workspace } from '../../src/incremental/fingerprints/workspace.js';
import { repository } from '../support/consumer.js';
import { readFiles, scratch } from '../support/scratch.js';
import { builder } from './builds.js';

const fixture = (name) => join(repository, 'test/fixtures/formats', name);

test('the version that counts as an input is that of the package', () => {
  expect(LIBRARY_VERSION).toBe(JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8')).version);
});

test.for([
  ['empty', () => ''],
  ['cut off', (text) => text.slice(0, -9)],
  ['edited', (text) => text.replace('out/a', 'out/b')],
  ['of a later version', (text) => text.replace('history 1', 'history 2')],
  ['saved with a BOM and CRLF', (text) => `\uFEFF${text.replace('\n', '\r\n')}`],
  ['a folder', undefined],
])('a record that is %s means one more run', async ([, damage]) => {
  const dir = scratch({ 'src/a': 'a' });
  const build = builder(dir);
  await build();
  const file = join(dir, '.slipway/history', readdirSync(join(dir, '.slipway/history'))[0]);
  const text = readFileSync(file, 'utf8');
  rmSync(file);
  if (damage) writeFileSync(file, damage(text));
  else mkdirSync(join(file, 'inside'), { recursive: true });
  expect(await build()).toMatchObject({
    outcome: 'EXECUTED',
    warnings: [],
    reasons: ['The record of the last run is damaged, or in an unknown format.'],
  });
  expect((await build()).outcome).toBe('UP-TO-DATE');
});

test('state that cannot be saved means a warning, not a failure', async () => {
  const build = builder(scratch({ 'src/a': 'a', '.slipway': 'a file' }));
  for (let round = 0; round < 2; round++) {
    expect(await build()).toMatchObject({
      outcome: 'EXECUTED',
      warnings: expect.arrayContaining([expect.stringContaining('Could not save')]),
    });
  }
});

// The fixtures were written by a release. They never change: every later release must read them.
test('a record in format 1 opens whole', async () => {
  const { fs } = memoryAdapters();
  const [name] = readdirSync(fixture('history-1'));
  await fs.writeFile(`/p/.slipway/history/${name}`, readFileSync(fixture(`history-1/${name}`)));
  const file = (path, content) => ({ path, content, stamp: expect.any(String) });
  expect((await new TaskHistory(new Workspace(fs, '/p'), ':work').read()).record).toEqual({
    owned: ['out', 'out/a.txt', 'out/bin', 'out/bin/link', 'out/bin/run'],
    success: {
      implementation: { library: '0.1.0', type: '', actions: expect.stringMatching(/^[0-9a-f]{64}$/) },
      declaredOutputs: ["directory 'out'"],
      isClean: true,
      inputs: {
        values: [['title', expect.any(String)]],
        files: [
          [
            file('src', 'directory'),
            file('src/a.txt', 'ca978112ca1bbdcafac231b39a23dc4da786eff8147c4e72b9807785afee48bb'),
          ],
        ],
      },
      outputs: [
        file('out', 'directory'),
        file('out/a.txt', expect.any(String)),
        file('out/bin', 'directory'),
        file('out/bin/link', 'link ../a.txt'),
        file('out/bin/run', expect.stringMatching(/ x$/)),
      ],
    },
  });
});

test('a record in format 1 still says which outputs to remove', async () => {
  const dir = scratch({ 'out/a.txt': 'A', 'out/mine': 'mine' });
  cpSync(fixture('history-1'), join(dir, '.slipway/history'), { recursive: true });
  await builder(dir)();
  expect(readFiles(join(dir, 'out'))).toEqual({ mine: 'mine' });
});

test('a cache entry in format 1 opens whole', async () => {
  const { fs } = memoryAdapters();
  const [key] = readdirSync(fixture('cache-entry-1'));
  await fs.writeFile('/entry', readFileSync(fixture(`cache-entry-1/${key}`)));
  await restoreEntry(
    fs,
    fs.readStream('/entry'),
    key,
    [{ path: '/p/out', type: 'directory' }],
    Infinity,
    new AbortController().signal,
  );
  expect([
    await fs.readText('/p/out/bin/link'),
    await fs.readText('/p/out/bin/run'),
    (await fs.stat('/p/out/bin/run')).mode,
  ]).toEqual(['A', '#!/bin/sh\n', 0o755]);
});

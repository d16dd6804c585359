import { createHash } from 'node:crypto';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { nodeAdapters } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { TaskHistory } from '../../../src/incremental/history/history.js';
import { Workspace } from '../../../src/incremental/fingerprints/workspace.js';
import { repository } from '../../support/consumer.js';
import { readFiles, scratch } from '../../support/scratch.js';
import { builder } from '../builds.js';

const fixture = (name) => join(repository, 'test/fixtures/formats', name);

const rewrite = (change) => (file) => writeFileSync(file, change(readFileSync(file, 'utf8')));

function replaceWithFolder(file) {
  rmSync(file);
  mkdirSync(join(file, 'inside'), { recursive: true });
}

test.for([
  ['empty', rewrite(() => '')],
  ['cut off', rewrite((text) => text.slice(0, -9))],
  ['edited', rewrite((text) => text.replace('out/a', 'out/b'))],
  ['of a later version', rewrite((text) => text.replace('history 2', 'history 3'))],
  ...[
    'null',
    '{',
    '{"owned":5}',
    '{"owned":[],"left":[7]}',
    '{"owned":[],"success":{}}',
    '{"owned":[],"success":null}',
  ].map((json) => [
    `sound, but holds ${json}`,
    rewrite(() => `slipway-history 2 ${createHash('sha256').update(json).digest('hex')}\n${json}`),
  ]),
  ['saved with a BOM and CRLF', rewrite((text) => `\uFEFF${text.replace('\n', '\r\n')}`)],
  ['a folder', replaceWithFolder],
])('a record that is %s means one more run', async ([, damage]) => {
  const dir = scratch({ 'src/a': 'a' });
  const build = builder(dir);
  await build();
  const history = join(dir, '.slipway/history');
  damage(join(history, readdirSync(history)[0]));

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

  const { record } = await new TaskHistory(new Workspace(fs, '/p'), ':work').read();

  expect(record).toEqual({
    version: 1,
    adopted: [],
    left: [],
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

test('a record in format 2 opens whole', async () => {
  const dir = scratch();
  cpSync(fixture('history-2'), join(dir, '.slipway/history'), { recursive: true });
  const read = async (path) => (await new TaskHistory(new Workspace(nodeAdapters().fs, dir), path).read()).record;

  expect(await read(':work')).toMatchObject({
    version: 2,
    owned: ['out/b.txt'],
    adopted: ['out/a.txt'],
    success: { isClean: true, outputs: [{ path: 'out' }, { path: 'out/a.txt' }, { path: 'out/b.txt' }] },
  });
  expect(await read(':broken')).toMatchObject({
    owned: ['half.txt'],
    left: [{ path: 'half.txt', content: 'unread' }],
    success: undefined,
  });
});

import { readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { DirectoryBuildCache } from 'slipway';
import { expect, test } from 'vitest';
import { scratch, writeFiles } from '../../support/scratch.js';
import { builder } from '../builds.js';

function makeTenSecondsOlder(dir) {
  for (const name of readdirSync(dir)) {
    const file = join(dir, name);
    utimesSync(file, 1, statSync(file).mtimeMs / 1000 - 10);
  }
}

test('the folder stays within its bound; what was used longest ago goes first, and other files stay', async () => {
  const cacheDir = scratch({ 'notes.txt': 'x'.repeat(5000) });
  const dir = scratch();
  const outcomeFor = async (text, maxBytes) => {
    makeTenSecondsOlder(cacheDir);
    writeFiles(dir, { 'src/a': text });
    const result = await builder(dir)({ buildCache: new DirectoryBuildCache(cacheDir, { maxBytes }) });
    return result.outcome;
  };
  await outcomeFor('one');
  const firstEntry = readdirSync(cacheDir).find((name) => name.length === 64);
  const roomForTwo = 2.5 * statSync(join(cacheDir, firstEntry)).size;

  const outcomes = [];
  for (const text of ['two', 'one', 'six', 'one', 'two']) outcomes.push(await outcomeFor(text, roomForTwo));

  expect(outcomes).toEqual(['EXECUTED', 'FROM-CACHE', 'EXECUTED', 'FROM-CACHE', 'EXECUTED']);
  expect(readdirSync(cacheDir)).toHaveLength(4);
  expect(readdirSync(cacheDir)).toContain('notes.txt');
});

test('a cache folder that cannot be written means a warning', async () => {
  const dir = scratch({ 'src/a': 'a', cache: 'a file' });
  expect(await builder(dir)({ buildCache: new DirectoryBuildCache('cache') })).toMatchObject({
    outcome: 'EXECUTED',
    warnings: [expect.stringContaining("Could not write to the build cache in 'cache'")],
  });

  rmSync(join(dir, 'cache'));
  await builder(dir)({ buildCache: new DirectoryBuildCache('cache'), rerun: true });
  expect(readdirSync(join(dir, 'cache')).sort()).toEqual(['.gitignore', expect.stringMatching(/^[0-9a-f]{64}$/)]);
});

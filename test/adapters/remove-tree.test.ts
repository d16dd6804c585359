import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installLibrary } from '../support/consumer.js';
import { scratch } from '../support/scratch.js';

// No mode stops root, so root becomes another user once the library is loaded.
const SCRIPT = `
  import fs from 'node:fs';
  import { nodeAdapters } from 'slipway';
  if (process.getuid() === 0) process.setuid(54321);
  fs.mkdirSync('build/out/part', { recursive: true });
  fs.writeFileSync('build/out/part/a', 'a');
  for (const folder of ['build/out/part', 'build/out']) fs.chmodSync(folder, 0o666);
  await nodeAdapters().fs.remove(process.cwd() + '/build');`;

test.skipIf(process.platform === 'win32')("folders with Windows' modes, which nobody can enter, are removed", () => {
  const cwd = scratch({ 'main.mjs': SCRIPT });
  installLibrary(cwd);
  chmodSync(cwd, 0o777);

  expect(spawnSync(process.execPath, ['main.mjs'], { cwd, encoding: 'utf8' })).toMatchObject({ status: 0, stderr: '' });
  expect(existsSync(join(cwd, 'build'))).toBe(false);
});

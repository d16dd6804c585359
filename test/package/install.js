// Installs the package from a tarball and from a git URL, and uses it. It needs the npm registry, so it is no part of `npm test`.
// The git URL gives the last commit, not the working tree.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { repository } from '../support/consumer.js';
import { CONSUMER_FILES, consumerScript, EXPECTED_OUTPUT } from './consumer-script.js';

const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

const root = mkdtempSync(join(tmpdir(), 'slipway-install-'));
try {
  run(repository, 'npm', 'pack', '--silent', '--pack-destination', root);
  const sources = { tarball: join(root, readdirSync(root)[0]), git: `git+${pathToFileURL(repository).href}` };
  for (const [name, source] of Object.entries(sources)) {
    const dir = join(root, name);
    for (const [path, text] of Object.entries({
      ...CONSUMER_FILES,
      'package.json': '{}',
      'main.mjs': consumerScript('import'),
    })) {
      mkdirSync(dirname(join(dir, path)), { recursive: true });
      writeFileSync(join(dir, path), text);
    }
    run(dir, 'npm', 'install', '--no-audit', '--no-fund', source);
    assert.deepEqual(readdirSync(join(dir, 'node_modules/slipway')).sort(), [
      'CHANGELOG.md',
      'README.md',
      'dist',
      'package.json',
    ]);
    assert.equal(run(dir, process.execPath, 'main.mjs'), EXPECTED_OUTPUT);
    console.log(`Installed from a ${name === 'git' ? 'git URL' : name}, it builds a distribution.`);
  }
} finally {
  rmSync(root, { recursive: true, force: true });
}

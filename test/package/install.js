// Installs the package as users do, and uses it. It needs the npm registry, so it is no part of `npm test`.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { repository, writeFiles } from '../support/consumer.js';
import { RUNTIMES } from '../support/runtimes.js';
import { follow, sectionsOf } from '../support/walkthroughs.js';
import { CONSUMER_FILES, consumerScript, EXPECTED_OUTPUT } from './consumer-script.js';

const JEST_PACKAGES = ['jest@30', 'ts-jest@29', 'typescript@6', '@types/node@20'];

const root = mkdtempSync(join(tmpdir(), 'slipway-install-'));
try {
  const tarball = pack();

  const installed = install('tarball', [tarball]);
  checkDistributionIsBuilt(installed);
  console.log('Installed from a tarball, it builds a distribution.');

  for (const runtime of [process.execPath, RUNTIMES.newestNode, RUNTIMES.bun]) checkMainJob(installed, runtime);

  // This gives the last commit, not the working tree.
  checkDistributionIsBuilt(install('git', [`git+${pathToFileURL(repository).href}`]));
  console.log('Installed from a git URL, it builds a distribution.');

  checkJestPasses(install('jest', [tarball, ...JEST_PACKAGES]));
  console.log('It works under Jest and ts-jest.');

  checkLinks(join(installed, 'node_modules/slipway'));
  followReadme();
  followRecipes(tarball);
} finally {
  rmSync(root, { recursive: true, force: true });
}

function run(cwd, command, ...args) {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}

/** It lies where the README's command looks for it. */
function pack() {
  const clone = join(root, 'slipway');
  mkdirSync(clone);
  run(repository, 'npm', 'pack', '--silent', '--pack-destination', clone);
  return join(clone, readdirSync(clone)[0]);
}

/** Makes a project that depends on the packages, and gives its folder. */
function install(name, packages) {
  const dir = join(root, name);
  writeFiles(dir, { 'package.json': '{}' });
  run(dir, 'npm', 'install', '--no-audit', '--no-fund', ...packages);
  return dir;
}

function checkDistributionIsBuilt(dir) {
  const shipped = readdirSync(join(dir, 'node_modules/slipway')).sort();
  assert.deepEqual(shipped, ['CHANGELOG.md', 'README.md', 'dist', 'docs', 'package.json']);

  writeFiles(dir, { ...CONSUMER_FILES, 'main.mjs': consumerScript('import') });
  assert.equal(run(dir, process.execPath, 'main.mjs'), EXPECTED_OUTPUT);
}

function checkLinks(home) {
  const docs = readdirSync(join(home, 'docs'), { recursive: true });
  assert.deepEqual(
    docs.filter((path) => /^api\b|\b(build|\.slipway)$/.test(path)),
    [],
  );

  for (const page of ['README.md', ...docs.filter((path) => path.endsWith('.md')).map((path) => `docs/${path}`)]) {
    for (const [, path] of readFileSync(join(home, page), 'utf8').matchAll(/\]\((?!https:)([^)#]+)/g)) {
      assert.ok(existsSync(join(home, dirname(page), path)), `The link to ${path} in ${page} is dead in the tarball.`);
    }
  }
}

function followReadme() {
  const [firstScreen] = readFileSync(join(repository, 'README.md'), 'utf8').split('In a clone:');
  const dir = mkdtempSync(join(root, 'readme-'));
  assert.match(follow(firstScreen, dir), /4 executed[^]*4 up to date\nHello from 1\.0/);
  assert.ok(existsSync(join(dir, 'build/distributions/hello-1.0.zip')));
  console.log("The README's example works in an empty folder.");
}

function followRecipes(tarball) {
  const [, ...recipes] = sectionsOf(readFileSync(join(repository, 'docs/recipes.md'), 'utf8'));
  for (const [index, { title, text }] of recipes.entries()) {
    follow(text, install(`recipe-${index}`, ['--save-dev', tarball]));
    console.log(`The recipe '${title}' works.`);
  }
}

function checkMainJob(dir, runtime) {
  if (!existsSync(runtime) && !process.env.CI) {
    console.log(`There is no ${runtime}, so the main job was not run on it. 'bash .ci/runtimes' installs it.`);
    return;
  }
  cpSync(join(import.meta.dirname, 'main-job.mjs'), join(dir, 'main-job.mjs'));
  const output = run(mkdtempSync(join(dir, 'job-')), runtime, '../main-job.mjs');
  assert.match(output, /^done$/m);
  console.log(`It does its main job on ${basename(runtime)} ${run(dir, runtime, '--version').trim()}.`);
}

/** Jest runs with no configuration, and ts-jest with the one that it writes for itself. */
function checkJestPasses(dir) {
  cpSync(join(import.meta.dirname, 'jest-project'), dir, { recursive: true });
  const npx = (...args) => run(dir, 'npx', '--no', '--', ...args);

  npx('jest', 'spec.cjs');
  npx('ts-jest', 'config:init');
  npx('jest', 'spec.ts');
}

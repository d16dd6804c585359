// Archives of real jars, of many small files and of one large file, beside zip, tar, Gradle and archiver.
// BENCH_ARCHIVES=jars,large picks some of the parts.
import assert from 'node:assert/strict';
import { appendFileSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { linkPackage, writeFiles } from '../support/consumer.js';
import { copyJars, JAR_FOLDERS, writeLargeFile, writeSmallFiles } from './archive-inputs.js';
import { withGradle } from './gradle.js';
import { isInstalled, race, remove, report, run } from './measure.js';

const PARTS = new Map([
  ['jars', jars],
  ['10000', (cwd) => smallFiles(cwd, 10_000, { rounds: 3 })],
  ['100000', (cwd) => smallFiles(cwd, 100_000, { rounds: 1, warmups: 0 })],
  ['large', largeFile],
]);

const GRADLE_FILES = {
  'settings.gradle': "rootProject.name = 'app'",
  'build.gradle': `
    apply plugin: 'application'
    layout.buildDirectory = file('peer')
    application.mainClass = 'demo.Main'
    dependencies { implementation fileTree('lib') }`,
};

export default async function archives(dir) {
  linkPackage(dir, 'archiver');
  for (const name of process.env.BENCH_ARCHIVES?.split(',') ?? PARTS.keys()) {
    const cwd = join(dir, name);
    mkdirSync(cwd);
    await PARTS.get(name)(cwd);
    rmSync(cwd, { recursive: true });
  }
}

async function jars(cwd) {
  const { count, bytes } = copyJars(join(cwd, 'lib'));
  if (count === 0) {
    console.log(`No jars were found in ${JAR_FOLDERS.join(' or ')}.`);
    return;
  }
  console.log(`${count} jars, ${Math.round(bytes / 1e6)} MB`);

  writeFiles(cwd, GRADLE_FILES);
  await withGradle(cwd, (gradle) => {
    raceDistributions(cwd, gradle);
    raceInstalls(cwd, gradle);
  });
  raceChangedDistribution(cwd);
  raceUnchangedDistribution(cwd);
}

function raceDistributions(cwd, gradle) {
  const ours = {
    zip: slipway(cwd, 'distZip'),
    stored: slipway(cwd, 'distZip', { level: 0 }),
    tar: slipway(cwd, 'distTar'),
    gzip: slipway(cwd, 'distTar', { compression: 'gzip' }),
  };
  const peers = { gnuTar: peer(cwd, ['tar', 'czf', 'peer.tgz', 'lib'], 'peer.tgz') };
  if (isInstalled('zip')) peers.infoZip = peer(cwd, ['zip', '-qr', 'peer.zip', 'lib'], 'peer.zip');
  if (gradle) {
    peers.gradleZip = peer(cwd, gradle('distZip'), 'peer/distributions/app.zip');
    peers.gradleTar = peer(cwd, gradle('distTar'), 'peer/distributions/app.tar');
  }

  const times = race({ ...ours, ...peers }, { rounds: 7, warmups: 2 });

  report('distZip / zip -r', times.zip, times.infoZip, { target: 1.1 });
  report('distZip / Gradle', times.zip, times.gradleZip, { target: 0.75 });
  report('distZip / zip -r, size', ours.zip.size, peers.infoZip?.size, { target: 1.02, unit: 'MB' });
  report('distZip / Gradle, size', ours.zip.size, peers.gradleZip?.size, { target: 1.02, unit: 'MB' });
  report('stored distZip / zip -r', times.stored, times.infoZip, { target: 0.4 });
  report('distTar / Gradle', times.tar, times.gradleTar, { target: 0.4 });
  report('distTar with gzip / tar czf', times.gzip, times.gnuTar, { target: 0.7 });
  report('distTar with gzip / tar czf, size', ours.gzip.size, peers.gnuTar.size, { unit: 'MB' });
  reportMemory('jars', ours, 250);
}

function raceInstalls(cwd, gradle) {
  const install = (command, folder, ...state) => ({
    command,
    cwd,
    prepare: () => remove(cwd, folder, ...state),
    check: () =>
      assert(readdirSync(join(cwd, folder, 'install/app/lib')).length >= readdirSync(join(cwd, 'lib')).length),
  });
  const contenders = { ours: install(slipway(cwd, 'installDist').command, 'build', '.slipway') };
  if (gradle) contenders.gradle = install(gradle('installDist'), 'peer');

  const times = race(contenders, { rounds: 9, warmups: 3 });
  report('installDist / Gradle', times.ours, times.gradle, { target: 0.3 });
}

/** Each round changes another jar. */
function raceChangedDistribution(cwd) {
  const names = readdirSync(join(cwd, 'lib'));
  const ours = slipway(cwd, 'distZip');
  ours.prepare();
  run(ours.command, { cwd });

  const toChange = names.filter((_, index) => index % 10 === 0);
  ours.prepare = () => appendFileSync(join(cwd, 'lib', toChange.pop() ?? names[0]), 'changed');
  const contenders = { ours };
  if (isInstalled('zip')) contenders.infoZip = peer(cwd, ['zip', '-qr', 'peer.zip', 'lib'], 'peer.zip');

  const times = race(contenders, { rounds: 7 });
  report('distZip with one jar changed / zip -r', times.ours, times.infoZip, { target: 0.25 });
  reportMemory('one jar changed', { ours }, 250);
}

function raceUnchangedDistribution(cwd) {
  const { command, prepare } = slipway(cwd, 'distZip');
  prepare();
  run(command, { cwd });

  const check = (output) => assert.equal(JSON.parse(output).outcome, 'UP-TO-DATE');
  const contenders = { ours: { command, cwd, check }, node: { command: [process.execPath, '-e', '0'] } };
  const times = race(contenders, { rounds: 21 });
  report('unchanged distZip / node -e 0', times.ours, times.node, { target: 2.5 });
}

function smallFiles(cwd, count, raceOptions) {
  writeSmallFiles(join(cwd, 'files'), count);
  const ours = { zip: slipway(cwd, 'zip'), tar: slipway(cwd, 'tar', { compression: 'gzip' }) };
  const archiver = (format) => ({ command: [process.execPath, '../archiver.mjs', format], cwd });

  const times = race({ ...ours, archiverZip: archiver('zip'), archiverTar: archiver('tar') }, raceOptions);

  const label = `${count.toLocaleString('en')} small files`;
  report(`${label}, zip / archiver`, times.zip, times.archiverZip, { target: 1 });
  report(`${label}, tar with gzip / archiver`, times.tar, times.archiverTar, { target: 1 });
  reportMemory(label, ours, 600);
}

function largeFile(cwd) {
  writeLargeFile(join(cwd, 'files'), 2e9);
  const ours = {
    zip: slipway(cwd, 'zip'),
    stored: slipway(cwd, 'zip', { level: 0 }),
    tar: slipway(cwd, 'tar'),
    gzip: slipway(cwd, 'tar', { compression: 'gzip' }),
  };
  race(ours, { rounds: 1, warmups: 0 });
  reportMemory('one 2 GB file', ours, 250);
}

/** A contender that runs one task with no earlier output or state. It notes its peak memory and its archive's size. */
function slipway(cwd, task, settings = {}) {
  const contender = {
    command: [process.execPath, '../archive.mjs', task, JSON.stringify(settings)],
    cwd,
    peakMemory: 0,
    prepare: () => remove(cwd, 'build', '.slipway'),
    check(output) {
      const { outcome, megabytes } = JSON.parse(output);
      assert.equal(outcome, 'EXECUTED');
      contender.peakMemory = Math.max(contender.peakMemory, megabytes);

      const folder = join(cwd, 'build/distributions');
      contender.size = megabytesIn(join(folder, readdirSync(folder)[0]));
    },
  };
  return contender;
}

/** A contender that writes `archive` anew, and notes its size. */
function peer(cwd, command, archive) {
  const contender = {
    command,
    cwd,
    prepare: () => remove(cwd, archive),
    check() {
      contender.size = megabytesIn(join(cwd, archive));
    },
  };
  return contender;
}

function megabytesIn(file) {
  return statSync(file).size / 1e6;
}

function reportMemory(label, contenders, limit) {
  const peak = Math.max(...Object.values(contenders).map(({ peakMemory }) => peakMemory));
  report(`${label}, peak memory / limit`, peak, limit, { target: 1, unit: 'MB' });
}

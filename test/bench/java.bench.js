// The two-project example, built from nothing and with no change, beside Gradle.
import assert from 'node:assert/strict';
import { cpSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { repository, writeFiles } from '../support/consumer.js';
import { withGradle } from './gradle.js';
import { isInstalled, race, report } from './measure.js';

const MODULES = ['com/google/guava/guava/31.1-jre', 'junit/junit/4.13.2'];

const SLIPWAY_BUILD = `
import { shop } from './shop.js';
const { tasks } = await shop.run(['build', 'installDist']);
console.log(tasks.filter(({ outcome }) => outcome === 'EXECUTED').length + ' executed');
`;

const GRADLE_BUILD = `
subprojects {
  apply plugin: 'java-library'
  version = '1.0'
  repositories { maven { url = 'file:/usr/share/maven-repo' } }
  dependencies { testImplementation 'junit:junit:4.13.2' }
}
project(':till') {
  apply plugin: 'application'
  application.mainClass = 'com.example.till.Till'
  dependencies { implementation project(':pricing'), 'com.google.guava:guava:31.1-jre' }
}
`;

const GENERATED = ['pricing/build', 'till/build', '.slipway', '.gradle'];

const EXPECTED = [
  'pricing/build/test-results/test',
  'till/build/test-results/test',
  'till/build/distributions/till-1.0.zip',
  'till/build/install/till/bin/till',
];

const SLIPWAY_COMMAND = [process.execPath, 'build.js'];

export default async function java(dir) {
  const hasModules = MODULES.every((path) => existsSync(join('/usr/share/maven-repo', path)));
  if (!isInstalled('javac') || !hasModules) {
    console.log("Skipped: it needs a JDK, and Debian's libguava-java and junit4.");
    return;
  }

  // Each runs one task at a time.
  const ours = copyExample(join(dir, 'ours'), { 'build.js': SLIPWAY_BUILD, 'package.json': '{ "type": "module" }' });
  const theirs = copyExample(join(dir, 'theirs'), {
    'build.gradle': GRADLE_BUILD,
    'settings.gradle': "include 'pricing', 'till'",
  });

  await withGradle(dir, (gradle) => {
    raceCleanBuilds(ours, theirs, gradle);
    raceUnchangedBuilds(ours, theirs, gradle);
  });
}

function copyExample(cwd, buildFiles) {
  cpSync(join(repository, 'docs/examples/java-shop'), cwd, { recursive: true });
  writeFiles(cwd, buildFiles);
  return cwd;
}

function raceCleanBuilds(ours, theirs, gradle) {
  const contenders = { slipway: cleanBuild(ours, SLIPWAY_COMMAND) };
  if (gradle) contenders.gradle = cleanBuild(theirs, gradle('--no-daemon', 'build', 'installDist'));

  const times = race(contenders, { rounds: 3 });
  report('Clean build, beside Gradle without its daemon', times.slipway, times.gradle, { target: 1 });
}

function cleanBuild(cwd, command) {
  return {
    cwd,
    command,
    prepare() {
      for (const path of GENERATED) rmSync(join(cwd, path), { recursive: true, force: true });
    },
    check() {
      for (const path of EXPECTED) assert(existsSync(join(cwd, path)), path);
    },
  };
}

function raceUnchangedBuilds(ours, theirs, gradle) {
  const contenders = {
    slipway: { cwd: ours, command: SLIPWAY_COMMAND, check: (output) => assert.equal(output, '0 executed\n') },
  };
  if (gradle) {
    contenders.gradle = {
      cwd: theirs,
      command: gradle('--daemon', 'build', 'installDist'),
      check: (output) => assert.doesNotMatch(output, /\d+ executed/),
    };
  }

  const times = race(contenders, { rounds: 9, warmups: 10 });
  report('No change, beside Gradle', times.slipway, times.gradle, { target: 1 });
}

// The two-project example, built from nothing and with no change, beside Gradle.
import assert from 'node:assert/strict';
import { cpSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { repository } from '../support/consumer.js';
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
  repositories { maven { url 'file:/usr/share/maven-repo' } }
  dependencies { testImplementation 'junit:junit:4.13.2' }
}
project(':till') {
  apply plugin: 'application'
  mainClassName = 'com.example.till.Till'
  dependencies { implementation project(':pricing'), 'com.google.guava:guava:31.1-jre' }
}
`;

export default async function (dir) {
  if (!isInstalled('javac') || !MODULES.every((path) => existsSync(join('/usr/share/maven-repo', path)))) {
    return console.log("Skipped: it needs a JDK, and Debian's libguava-java and junit4.");
  }

  /** A copy of the example for one contender. Each runs one task at a time. */
  function checkout(name, files) {
    const cwd = join(dir, name);
    cpSync(join(repository, 'docs/examples/java-shop'), cwd, { recursive: true });
    for (const [path, text] of Object.entries(files)) writeFileSync(join(cwd, path), text);
    const prepare = () =>
      ['pricing/build', 'till/build', '.slipway', '.gradle'].forEach((path) =>
        rmSync(join(cwd, path), { recursive: true, force: true }),
      );
    const check = () =>
      [
        'pricing/build/test-results/test',
        'till/build/test-results/test',
        'till/build/distributions/till-1.0.zip',
        'till/build/install/till/bin/till',
      ].forEach((path) => assert(existsSync(join(cwd, path)), path));
    return { cwd, clean: { cwd, prepare, check } };
  }

  const ours = checkout('ours', { 'build.js': SLIPWAY_BUILD, 'package.json': '{ "type": "module" }' });
  const theirs = checkout('theirs', { 'build.gradle': GRADLE_BUILD, 'settings.gradle': "include 'pricing', 'till'" });
  const command = [process.execPath, 'build.js'];

  await withGradle(dir, (gradle) => {
    const clean = race(
      {
        slipway: { ...ours.clean, command },
        ...(gradle && { gradle: { ...theirs.clean, command: gradle('--no-daemon', 'build', 'installDist') } }),
      },
      { rounds: 3 },
    );
    report('Clean build, beside Gradle without its daemon', clean.slipway, clean.gradle, 1);

    const unchanged = race(
      {
        slipway: { cwd: ours.cwd, command, check: (output) => assert.equal(output, '0 executed\n') },
        ...(gradle && {
          gradle: {
            cwd: theirs.cwd,
            command: gradle('--daemon', 'build', 'installDist'),
            check: (output) => assert.doesNotMatch(output, /\d+ executed/),
          },
        }),
      },
      { rounds: 9, warmups: 10 },
    );
    report("No change, beside Gradle's warm daemon", unchanged.slipway, unchanged.gradle, 1);
  });
}

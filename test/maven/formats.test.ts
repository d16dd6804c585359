// Samples of what releases store. Every later release must still read them, so they are never written anew.
import { cpSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Project } from 'slipway';
import { javaPlugin } from 'slipway/java';
import { expect, test } from 'vitest';
import { repository as checkout } from '../support/consumer.js';
import {
  deps,
  failure,
  jarsOn,
  javaProject,
  module,
  pathsOn,
  pomText,
  repository,
  stem,
  tag,
  type Files,
} from '../support/maven.js';
import { scratch, writeFiles } from '../support/scratch.js';

const fixture = (path: string) => join(checkout, 'test/fixtures/formats', path);
const BUILD = '2-20240131.120000-3';
const NEWER_BUILD = '2-20240201.120000-4';
const DECLARED = ['com.example:app:1', 'com.example:next:2-SNAPSHOT', 'com.example:native:1:linux'];
const JARS = ['app-1', `next-${BUILD}`, 'native-1-linux', 'util-1.0'];

/** The files of some builds of a snapshot, with metadata that names the newest. */
function snapshotBuilds(): Files {
  const folder = 'com/example/next/2-SNAPSHOT';
  const newest = tag('snapshot', tag('timestamp', '20240201.120000'), tag('buildNumber', '4'));
  const files: Files = { [`${folder}/maven-metadata.xml`]: tag('metadata', tag('versioning', newest)) };
  for (const build of [BUILD, NEWER_BUILD]) {
    files[`${folder}/next-${build}.pom`] = pomText('com.example:next:2-SNAPSHOT');
    files[`${folder}/next-${build}.jar`] = `jar of build ${build}`;
  }
  return files;
}

test.for([1, 2])('a lock file of version %i pins a range, a snapshot and the content of each file', async (version) => {
  const folder = repository(
    module('com.example:app:1', deps('com.example:util:[1,2)')),
    module('com.example:util:1.0'),
    module('com.example:util:1.1'),
    module('com.example:native:1'),
    { 'com/example/native/1/native-1-linux.jar': 'jar for linux' },
    snapshotBuilds(),
  );
  const { project, java, dir } = javaProject();
  java.repositories.maven(folder);
  java.dependencies.runtimeOnly(...DECLARED);
  expect(await jarsOn(project)).toEqual(['app-1', `next-${NEWER_BUILD}`, 'native-1-linux', 'util-1.1']);

  cpSync(fixture(`dependency-lock-${version}`), dir, { recursive: true });
  expect(await jarsOn(project)).toEqual(JARS);
  expect(await jarsOn(project, (sets) => sets.test.runtimeDependencies)).toEqual(JARS);
  writeFiles(folder, { [`${stem('com.example:util:1.0')}.jar`]: 'another' });
  expect((await failure(jarsOn(project))).code).toBe('CHECKSUM_MISMATCH');
});

test.for([true, false])(
  'a download cache of version 1 answers for files, listings and misses, with offline %s',
  async (offline) => {
    const asked: string[] = [];
    const http = {
      async request({ url }: { url: string }) {
        asked.push(url);
        throw new Error('No request was expected.');
      },
    };
    const project = new Project({ name: 'app', dir: scratch(), adapters: { http } });
    const { repositories, dependencies } = project.apply(javaPlugin);
    const cacheDir = scratch();
    cpSync(fixture('download-cache-1'), cacheDir, { recursive: true });
    Object.assign(repositories, { cacheDir, offline, refreshAfterMs: Infinity });
    repositories.maven('https://empty.example.com/maven').maven('https://maven.example.com/releases');
    dependencies.runtimeOnly(...DECLARED);
    cpSync(fixture('dependency-lock-1'), project.dir, { recursive: true });

    for (const lockFile of ['none.json', 'dependencies.lock.json']) {
      dependencies.lockFile = lockFile;
      const paths = await pathsOn(project);
      expect(paths.map((path) => basename(path, '.jar'))).toEqual(JARS);
      expect(readFileSync(paths[0]!, 'utf8')).toBe('jar of com.example:app:1');
    }
    expect(asked).toEqual([]);
  },
);

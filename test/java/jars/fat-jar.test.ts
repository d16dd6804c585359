import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { applicationPlugin } from 'slipway';
import { beforeEach, expect, test } from 'vitest';
import { entriesOf, javaClass, output, printing, textIn } from '../../support/java.js';
import { DEBIAN_REPOSITORY, failure, javaProject, type Files } from '../../support/maven.js';
import { need } from '../../support/programs.js';
import { scratch } from '../../support/scratch.js';

beforeEach((context) => need(context, 'javac', 'unzip', 'zip'));

const STORED = '-0';
const ZIP64 = '-fz';

function zipped(files: Files, ...options: string[]) {
  const jar = join(scratch(), 'library.jar');
  execFileSync('zip', ['-qr', ...options, jar, '.'], { cwd: scratch(files) });
  return jar;
}

async function merged(own: Files, jars: string[], excludes: string[] = []) {
  const { project, java } = javaProject(own);
  java.dependencies.runtimeOnly(project.files(jars));
  const fat = java.withFatJar().get();
  fat.classpathExcludes = excludes;
  const result = await project.run(['assemble']);
  return { file: fat.archiveFile, warnings: result.resultOf(fat)!.warnings };
}

test("starts by itself, with the application's main class and Guava", async (context) => {
  need(context, `${DEBIAN_REPOSITORY}/com/google/guava`);
  const { project, java, dir } = javaProject(
    javaClass('Main', printing('com.google.common.base.Strings.repeat("ab", 2)')),
  );
  java.repositories.maven(DEBIAN_REPOSITORY);
  java.dependencies.implementation('com.google.guava:guava:31.1-jre');
  java.withFatJar();
  project.apply(applicationPlugin).mainClass = 'demo.Main';
  await project.run(['fatJar']);
  expect(output('java', '-jar', join(dir, 'build/libs/app-1.0-all.jar'))).toBe('abab');
});

test('joins services and licences, drops signatures and descriptors, and keeps the first of the rest', async () => {
  const droppedPaths = [
    'META-INF/A.SF',
    'META-INF/a.rsa',
    'META-INF/INDEX.LIST',
    'module-info.class',
    'META-INF/versions/9/module-info.class',
    'docs/a.html',
  ];
  const dropped = Object.fromEntries(droppedPaths.map((path) => [path, 'x']));
  const first = zipped(
    {
      ...dropped,
      'META-INF/services/demo.S': '# comment\r\nb.B\r\na.A',
      'META-INF/LICENSE': 'one',
      'same.txt': 'same',
      'clash.txt': 'first',
    },
    STORED,
  );
  const second = zipped(
    {
      'META-INF/MANIFEST.MF': 'Multi-Release: true\nMain-Class: other\n',
      'META-INF/services/demo.S': 'c.C\n',
      'META-INF/LICENSE': 'two',
      'same.txt': 'same',
      'clash.txt': 'second',
    },
    ZIP64,
  );
  const launchScript = Buffer.from('#!/bin/sh\n');
  writeFileSync(first, Buffer.concat([launchScript, readFileSync(first)]));

  const { file, warnings } = await merged(
    { 'src/main/resources/META-INF/services/demo.S': 'a.A' },
    [first, second],
    ['docs/'],
  );
  const files = entriesOf(file).filter((path) => !path.endsWith('/'));
  expect(Object.fromEntries(files.map((path) => [path, textIn(file, path)]))).toEqual({
    'META-INF/MANIFEST.MF': 'Manifest-Version: 1.0\r\nMulti-Release: true\r\n\r\n',
    'META-INF/LICENSE': 'one\n\ntwo',
    'META-INF/services/demo.S': 'a.A\nb.B\nc.C\n',
    'clash.txt': 'first',
    'same.txt': 'same',
  });
  expect(warnings).toEqual([expect.stringContaining(`'clash.txt' of ${second}.`)]);
});

test("keeps the attributes of the project's manifest file, and warns that it leaves out a native library", async () => {
  const own = { 'src/main/resources/META-INF/MANIFEST.MF': 'Main-Class: demo.Main\n' };
  const native = join(scratch({ 'libnative.so': '\x7fELF' }), 'libnative.so');
  const { file, warnings } = await merged(own, [native]);
  expect(textIn(file, 'META-INF/MANIFEST.MF')).toBe('Manifest-Version: 1.0\r\nMain-Class: demo.Main\r\n\r\n');
  expect(warnings).toEqual([`${native} is left out, because it is not a jar.`]);
});

test('refuses a jar that is no zip, is damaged, or has a path that climbs out', async () => {
  const changed = (from: string, to: string) => {
    const jar = zipped({ 'aa/b.txt': 'content' }, STORED);
    writeFileSync(jar, readFileSync(jar, 'latin1').replaceAll(from, to), 'latin1');
    return failure(merged({}, [jar]));
  };
  expect(await changed('PK', 'XX')).toMatchObject({
    code: 'INVALID_JAR',
    message: expect.stringContaining('library.jar as a jar: it is not a zip file'),
  });
  expect((await changed('content', 'CONTENT')).message).toContain('aa/b.txt is damaged');
  expect((await changed('aa/b', '../b')).code).toBe('UNSAFE_PATH');
});

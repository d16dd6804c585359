import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { applicationPlugin } from 'slipway';
import { Jar } from 'slipway/java';
import { beforeEach, describe, expect, test } from 'vitest';
import { entriesOf, javaClass, output, printing } from '../support/java.js';
import { DEBIAN_REPOSITORY, failure, javaProject, type Files } from '../support/maven.js';
import { need } from '../support/programs.js';
import { scratch } from '../support/scratch.js';

beforeEach((context) => need(context, 'javac', 'unzip', 'zip'));

const textIn = (jar: string, path: string) => output('unzip', '-p', jar, path);

function zipped(files: Files, ...options: string[]) {
  const jar = join(scratch(), 'library.jar');
  execFileSync('zip', ['-qr', ...options, jar, '.'], { cwd: scratch(files) });
  return jar;
}

describe('the manifest', () => {
  test('comes first, is wrapped at 72 bytes between characters, and is what Java reads', async () => {
    const read =
      'new java.util.jar.JarInputStream(new java.io.FileInputStream(args[0])).getManifest().getMainAttributes().getValue("Title")';
    const { project } = javaProject({
      ...javaClass('Main', printing(`java.net.URLEncoder.encode(${read}, "UTF-8")`)),
      'src/main/resources/A.txt': '',
      'src/main/resources/META-INF/A.txt': '',
    });
    const jar = project.tasks.get('jar', Jar);
    const title = 'é€😀'.repeat(30) + 'x'.repeat(150);
    jar.manifest = { 'Main-Class': 'demo.Main', Title: () => title, Absent: undefined };
    await project.run(['jar']);
    expect(entriesOf(jar.archiveFile).slice(0, 3)).toEqual(['META-INF/', 'META-INF/MANIFEST.MF', 'A.txt']);
    const lines = textIn(jar.archiveFile, 'META-INF/MANIFEST.MF').split('\r\n');
    expect(Math.max(...lines.map((line) => Buffer.byteLength(line)))).toBe(72);
    expect(lines.join()).not.toContain('\ufffd');
    expect(output('java', '-jar', jar.archiveFile, jar.archiveFile)).toBe(encodeURIComponent(title));
  });

  test('is laid over one among the resources, and counts as an input', async () => {
    const { project } = javaProject({
      'src/main/resources/META-INF/MANIFEST.MF': '\ufeffkept: a\n b\nversion: 1\n\nName: demo/\nSealed: true',
    });
    const jar = project.tasks.get('jar', Jar);
    await project.run(['jar']);
    jar.manifest.Version = 2;
    await project.run(['jar']);
    expect(textIn(jar.archiveFile, 'META-INF/MANIFEST.MF')).toBe(
      'Manifest-Version: 1.0\r\nkept: ab\r\nVersion: 2\r\n\r\nName: demo/\r\nSealed: true\r\n\r\n',
    );
  });

  test.for([
    [{ Title: 'a\nMain-Class: b' }, 'must be one line of text'],
    [{ 'Bad Name': 'a' }, "but is 'Bad Name'"],
  ] as const)('refuses %j', async ([manifest, message]) => {
    const { project } = javaProject();
    project.tasks.get('jar', Jar).manifest = manifest;
    expect((await failure(project.run(['jar']))).message).toContain(message);
  });
});

test('a sources jar is built on request', async () => {
  const { project, java, dir } = javaProject({ ...javaClass('A'), 'src/main/resources/a.txt': '' });
  expect(project.tasks.has('sourcesJar')).toBe(false);
  expect(java.withSourcesJar()).toBe(java.withSourcesJar());
  await project.run(['assemble']);
  expect(entriesOf(join(dir, 'build/libs/app-1.0-sources.jar')).slice(2)).toEqual(['a.txt', 'demo/', 'demo/A.java']);
});

describe('a fat jar', () => {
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
    const dropped = Object.fromEntries(
      [
        'META-INF/A.SF',
        'META-INF/a.rsa',
        'META-INF/INDEX.LIST',
        'module-info.class',
        'META-INF/versions/9/module-info.class',
        'docs/a.html',
      ].map((path) => [path, 'x']),
    );
    const first = zipped(
      {
        ...dropped,
        'META-INF/services/demo.S': '# comment\r\nb.B\r\na.A',
        'META-INF/LICENSE': 'one',
        'same.txt': 'same',
        'clash.txt': 'first',
      },
      '-0',
    );
    const second = zipped(
      {
        'META-INF/MANIFEST.MF': 'Multi-Release: true\nMain-Class: other\n',
        'META-INF/services/demo.S': 'c.C\n',
        'META-INF/LICENSE': 'two',
        'same.txt': 'same',
        'clash.txt': 'second',
      },
      '-fz',
    );
    writeFileSync(first, Buffer.concat([Buffer.from('#!/bin/sh\n'), readFileSync(first)]));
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

  test("keeps the attributes of the project's own manifest file, and says that it leaves out a native library", async () => {
    const native = join(scratch({ 'libnative.so': '\x7fELF' }), 'libnative.so');
    const { file, warnings } = await merged({ 'src/main/resources/META-INF/MANIFEST.MF': 'Main-Class: demo.Main\n' }, [
      native,
    ]);
    expect(textIn(file, 'META-INF/MANIFEST.MF')).toBe('Manifest-Version: 1.0\r\nMain-Class: demo.Main\r\n\r\n');
    expect(warnings).toEqual([`${native} is left out, because it is not a jar.`]);
  });

  test('refuses a jar that is no zip, is damaged, or has a path that climbs out', async () => {
    const changed = (from: string, to: string) => {
      const jar = zipped({ 'aa/b.txt': 'content' }, '-0');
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
});

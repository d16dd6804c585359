import { join } from 'node:path';
import { Jar } from 'slipway/java';
import { beforeEach, describe, expect, test } from 'vitest';
import { entriesOf, javaClass, output, printing, textIn } from '../../support/java.js';
import { failure, javaProject } from '../../support/maven.js';
import { need } from '../../support/programs.js';

beforeEach((context) => need(context, 'javac', 'unzip'));

describe('the manifest', () => {
  test('comes first, is wrapped at 72 bytes between characters, and is what Java reads', async () => {
    const stream = 'new java.util.jar.JarInputStream(new java.io.FileInputStream(args[0]))';
    const read = `${stream}.getManifest().getMainAttributes().getValue("Title")`;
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

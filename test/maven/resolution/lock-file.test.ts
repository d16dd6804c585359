import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { deps, failure, jarsOn, javaProject, module, repository, stem } from '../../support/maven.js';
import { hexDigest } from '../../support/maven-servers.js';
import { writeFiles } from '../../support/scratch.js';

async function lockedProject() {
  const folder = repository(module('g:a:1', deps('g:x:[1,2)')), module('g:x:1.0'), module('g:b:1'));
  const { project, java, dir } = javaProject();
  java.repositories.maven(folder);
  java.dependencies.runtimeOnly('g:a:1');
  await project.run(['lockDependencies']);
  return { project, java, folder, file: join(dir, 'dependencies.lock.json') };
}

test('a lock file holds versions by classpath, and digests by file', async () => {
  const sha256 = (text: string) => hexDigest('sha256', text);
  const { file } = await lockedProject();
  expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual({
    lockVersion: 2,
    classpaths: { runtimeClasspath: { 'g:a': '1', 'g:x': '1.0' }, testRuntimeClasspath: { 'g:a': '1', 'g:x': '1.0' } },
    sha256: { 'g/a/1/a-1.jar': sha256('jar of g:a:1'), 'g/x/1.0/x-1.0.jar': sha256('jar of g:x:1.0') },
  });
});

test('a range stays where it was locked, until the file is written anew', async () => {
  const { project, folder } = await lockedProject();
  writeFiles(folder, module('g:x:1.1'));
  expect(await jarsOn(project)).toEqual(['a-1', 'x-1.0']);
  await project.run(['lockDependencies']);
  expect(await jarsOn(project)).toEqual(['a-1', 'x-1.1']);
});

test('a changed jar is refused', async () => {
  const { project, folder } = await lockedProject();
  writeFiles(folder, { [`${stem('g:x:1.0')}.jar`]: 'another' });
  expect(await failure(jarsOn(project))).toMatchObject({
    code: 'CHECKSUM_MISMATCH',
    message: expect.stringContaining('x-1.0.jar is not the file that'),
  });
});

test('changed dependencies are named, and a report still works', async () => {
  const { project, java, folder } = await lockedProject();
  writeFiles(folder, module('g:x:2.0'));
  java.dependencies.runtimeOnly('g:b:1', 'g:x:[2,3)');
  expect(await failure(jarsOn(project))).toMatchObject({
    code: 'LOCK_MISMATCH',
    message: expect.stringContaining(
      '\n  g:b: 1, not locked\n  g:x: 2.0, locked at 1.0\nRun the task lockDependencies',
    ),
  });
  expect(await java.dependencyTree()).toContain('g:x:[2,3) -> 2.0');
});

test('the file may be saved with a BOM, CRLF or UTF-16', async () => {
  const { project, file, folder } = await lockedProject();
  writeFiles(folder, module('g:x:1.1'));
  const text = `\ufeff${readFileSync(file, 'utf8').replaceAll('\n', '\r\n')}`;
  for (const encoding of ['utf8', 'utf16le'] as const) {
    writeFileSync(file, text, encoding);
    expect(await jarsOn(project)).toEqual(['a-1', 'x-1.0']);
  }
});

test.for([
  ['<<<<<<< ours', 'Cannot read the lock file'],
  ['{"lockVersion":3}', 'its lockVersion is 3'],
  [
    '{"lockVersion":1,"classpaths":{"runtimeClasspath":{"g:x":"../1"}},"sha256":{}}',
    "g:x in runtimeClasspath is '../1'",
  ],
  [
    '{"lockVersion":1,"classpaths":{"runtimeClasspath":{"g:a":"1","g:x":"1.0"}},"sha256":{}}',
    'holds no digest for g/a/1/a-1.jar',
  ],
] as const)('%s is refused, and can be written anew', async ([text, message]) => {
  const { project, file } = await lockedProject();
  writeFileSync(file, text);
  expect(await failure(jarsOn(project))).toMatchObject({
    code: 'LOCK_MISMATCH',
    message: expect.stringContaining(message),
  });
  await project.run(['lockDependencies']);
  expect(await jarsOn(project)).toEqual(['a-1', 'x-1.0']);
});

import { expect, test } from 'vitest';
import { failure, jarsOn, module, repository, stem } from '../../support/maven.js';
import { hexDigest, projectNeeding, serveFiles } from '../../support/maven-servers.js';
import { readFiles } from '../../support/scratch.js';

const JAR = `${stem('g:a:1')}.jar`;

test.for(['sha1', 'sha256', 'sha512', 'md5'])(
  'a file that fails its .%s is refused, and not kept',
  async (algorithm, context) => {
    const files = { ...module('g:a:1'), [`${JAR}.${algorithm}`]: hexDigest(algorithm, 'another jar') };
    const server = await serveFiles(context, files);
    const { project, java } = projectNeeding('g:a:1', server.url);
    expect(await failure(jarsOn(project))).toMatchObject({
      code: 'CHECKSUM_MISMATCH',
      message: expect.stringContaining(`a-1.jar does not match its .${algorithm} file`),
    });
    expect(Object.values(readFiles(java.repositories.cacheDir!))).not.toContain('jar of g:a:1');

    const folder = repository(files);
    expect((await failure(jarsOn(projectNeeding('g:a:1', folder).project))).code).toBe('CHECKSUM_MISMATCH');
  },
);

test.for(['%\r\n', '%  a-1.jar\n', 'SHA1(a-1.jar)= %', '\ufeff%'])('a checksum may be written as %j', async (form) => {
  const text = form.replace('%', hexDigest('sha1', 'jar of g:a:1').toUpperCase());
  const folder = repository(module('g:a:1'), { [`${JAR}.sha1`]: text });
  expect(await jarsOn(projectNeeding('g:a:1', folder).project)).toEqual(['a-1']);
});

import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { describe, expect, onTestFinished, test, type TestContext } from 'vitest';
import {
  DEBIAN_REPOSITORY,
  deps,
  failure,
  jarsOn,
  javaProject,
  module,
  pathsOn,
  repository,
  stem,
  tag,
  type Files,
} from '../support/maven.js';
import { freePort, startNginx } from '../support/nginx.js';
import { need } from '../support/programs.js';
import { readFiles, writeFiles } from '../support/scratch.js';

const digest = (algorithm: string, content: string | Uint8Array) => createHash(algorithm).update(content).digest('hex');
const summed = (files: Files): Files => ({
  ...files,
  ...Object.fromEntries(Object.entries(files).map(([path, content]) => [`${path}.sha1`, digest('sha1', content)])),
});
const listing = (...versions: string[]) => ({
  'g/a/maven-metadata.xml': tag(
    'metadata',
    tag('versioning', tag('versions', ...versions.map((version) => tag('version', version)))),
  ),
});
const JAR = `${stem('g:a:1')}.jar`;

async function served(context: TestContext, files: Files, directives: (dir: string) => string = () => '') {
  need(context, 'nginx');
  const server = await startNginx(directives);
  writeFiles(server.root, files);
  return server;
}

function using(url: string, coordinates = 'g:a:1', options = {}) {
  const made = javaProject();
  made.java.repositories.maven(url, options);
  made.java.dependencies.implementation(coordinates);
  return made;
}

/** A server for what nginx cannot be told to do. */
async function scripted(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

describe('the cache', () => {
  test("serves Debian's modules to a second project with no request, and offline", async (context) => {
    need(context, `${DEBIAN_REPOSITORY}/com/google/guava`);
    const server = await served(context, {}, () => `location /debian/ { alias ${DEBIAN_REPOSITORY}/; }`);
    const first = using(`${server.url}/debian`, 'com.google.guava:guava:31.1-jre');
    const events: string[] = [];
    const paths = await pathsOn(first.project, undefined, {
      onEvent: (event) =>
        void (
          (event.type === 'progress' || (event.type === 'log' && event.level === 'warn')) &&
          events.push(event.message)
        ),
    });
    expect(await jarsOn(first.project)).toEqual(
      await jarsOn(using(DEBIAN_REPOSITORY, 'com.google.guava:guava:31.1-jre').project),
    );
    expect(readFileSync(paths[0]!).equals(readFileSync('/usr/share/java/guava.jar'))).toBe(true);
    expect(events).toContain('Downloading guava-31.1-jre.jar');
    expect(events.filter((message) => message.includes('has no checksum'))).toHaveLength(1);

    await server.stop();
    for (const offline of [false, true]) {
      const second = using(`${server.url}/debian/`, 'com.google.guava:guava:31.1-jre');
      Object.assign(second.java.repositories, { cacheDir: first.java.repositories.cacheDir, offline });
      expect(await pathsOn(second.project)).toEqual(paths);
    }
  });

  test('is all that counts offline', async (context) => {
    const server = await served(context, module('g:a:1'));
    const { project, java } = using(server.url);
    java.repositories.offline = true;
    expect(await failure(jarsOn(project))).toMatchObject({
      code: 'MODULE_NOT_FOUND',
      message: expect.stringContaining('offline mode'),
    });
    expect(server.accessLog()).toBe('');
  });

  test('remembers that an earlier repository lacks a module, but finds one that was just published', async (context) => {
    const server = await served(context, {});
    const { project, java } = using(server.url);
    java.repositories.maven(repository(module('g:a:1')));
    await jarsOn(project);
    await jarsOn(project);
    java.dependencies.implementation('g:b:1');
    await failure(jarsOn(project));
    writeFiles(server.root, module('g:b:1'));
    expect(await jarsOn(project)).toEqual(['a-1', 'b-1']);
    expect(server.accessLog().match(/a-1\.pom /g)).toHaveLength(1);
  });

  test('replaces a file or an entry that is damaged or gone', async (context) => {
    const server = await served(context, summed(module('g:a:1')));
    const { project } = using(server.url);
    const [jar] = (await pathsOn(project)) as [string];
    for (const damage of [
      () => writeFileSync(jar, 'jar of'),
      () => rmSync(jar),
      () => writeFileSync(`${jar.replace('/files/', '/entries/')}.json`, '{"ask'),
    ]) {
      damage();
      expect(readFileSync((await pathsOn(project))[0]!, 'utf8')).toBe('jar of g:a:1');
    }
  });

  test("does not keep a proxy's error page for a POM", async (context) => {
    const server = await served(context, { [`${stem('g:a:1')}.pom`]: '<html>Please log in</html>' });
    const { project } = using(server.url);
    expect((await failure(jarsOn(project))).message).toContain(`Cannot read ${server.url}/g/a/1/a-1.pom`);
    writeFiles(server.root, module('g:a:1'));
    expect(await jarsOn(project)).toEqual(['a-1']);
  });

  test('trusts a list of versions until refreshAfterMs has passed', async (context) => {
    const server = await served(context, { ...module('g:a:1'), ...module('g:a:2'), ...listing('1') });
    const { project, java } = using(server.url, 'g:a:[1,)');
    await jarsOn(project);
    writeFiles(server.root, listing('1', '2'));
    expect(await jarsOn(project)).toEqual(['a-1']);
    java.repositories.refreshAfterMs = 0;
    expect(await jarsOn(project)).toEqual(['a-2']);
  });

  test('refreshes a snapshot that has no build number', async (context) => {
    const server = await served(context, module('g:a:1-SNAPSHOT'));
    const { project, java } = using(server.url, 'g:a:1-SNAPSHOT');
    java.repositories.refreshAfterMs = 0;
    await jarsOn(project);
    writeFiles(server.root, { [`${stem('g:a:1-SNAPSHOT')}.jar`]: 'newer' });
    expect(readFileSync((await pathsOn(project))[0]!, 'utf8')).toBe('newer');
  });

  test('can be filled by several projects at once', async (context) => {
    const server = await served(context, summed({ ...module('g:a:1', deps('g:b:1')), ...module('g:b:1') }));
    const projects = Array.from({ length: 4 }, () => using(server.url));
    for (const { java } of projects) java.repositories.cacheDir = projects[0]!.java.repositories.cacheDir;
    expect(await Promise.all(projects.map(({ project }) => jarsOn(project)))).toEqual(Array(4).fill(['a-1', 'b-1']));
  });
});

describe('checksums', () => {
  test.for(['sha1', 'sha256', 'sha512', 'md5'])(
    'a file that fails its .%s is refused, and not kept',
    async (algorithm, context) => {
      const files = { ...module('g:a:1'), [`${JAR}.${algorithm}`]: digest(algorithm, 'another jar') };
      const { project, java } = using((await served(context, files)).url);
      expect(await failure(jarsOn(project))).toMatchObject({
        code: 'CHECKSUM_MISMATCH',
        message: expect.stringContaining(`a-1.jar does not match its .${algorithm} file`),
      });
      expect(Object.values(readFiles(java.repositories.cacheDir!))).not.toContain('jar of g:a:1');
      expect((await failure(jarsOn(using(repository(files)).project))).code).toBe('CHECKSUM_MISMATCH');
    },
  );

  test.for(['%\r\n', '%  a-1.jar\n', 'SHA1(a-1.jar)= %', '\ufeff%'])('may be written as %j', async (form) => {
    const folder = repository(module('g:a:1'), {
      [`${JAR}.sha1`]: form.replace('%', digest('sha1', 'jar of g:a:1').toUpperCase()),
    });
    expect(await jarsOn(using(folder).project)).toEqual(['a-1']);
  });
});

describe('credentials', () => {
  const credentials = { username: 'builder', password: 'sésame' };
  const secret = Buffer.from('builder:sésame').toString('base64');

  test('open a repository, and appear in no error', async (context) => {
    const server = await served(context, module('g:a:1'), (dir) => {
      writeFileSync(join(dir, 'users'), 'builder:{PLAIN}sésame\n');
      return `auth_basic repository; auth_basic_user_file ${dir}/users;`;
    });
    expect(await jarsOn(using(server.url, 'g:a:1', { credentials }).project)).toEqual(['a-1']);
    expect((await failure(jarsOn(using(server.url).project))).message).toContain(
      'answered 401 to a request without credentials',
    );
    const error = await failure(jarsOn(using(server.url, 'g:a:1', { credentials: { token: 'wrong-token' } }).project));
    expect(error.message).toContain('answered 401 to a request with credentials');
    expect(inspect(error, { depth: null })).not.toContain('wrong-token');
  });

  test('follow a redirect within the server, and none to another', async (context) => {
    const other = await served(context, module('g:a:1'), () => 'if ($http_authorization) { return 400; }');
    const server = await served(
      context,
      {},
      () => `if ($http_authorization != "Basic ${secret}") { return 401; }
      location /old/ { rewrite ^/old/(.*) /new/$1 redirect; } location /new/ { rewrite ^/new/(.*) ${other.url}/$1 redirect; }`,
    );
    expect(await jarsOn(using(`${server.url}/old`, 'g:a:1', { credentials }).project)).toEqual(['a-1']);
  });

  test('are refused in a URL, as is plain HTTP beyond loopback', () => {
    const { repositories } = javaProject().java;
    expect(() => repositories.maven('https://builder:hidden@repository.test')).toThrow(
      /^(?!.*hidden).*holds credentials/,
    );
    expect(() => repositories.maven('http://repository.test')).toThrow('set allowInsecureProtocol');
    expect(() => repositories.maven('s3://bucket')).toThrow('neither https: nor http:');
  });
});

describe('a server', () => {
  test('is asked for several files at once', async () => {
    const names = ['b', 'c', 'd'];
    const files = summed(
      Object.assign(
        {},
        module('g:a:1', deps(...names.map((name) => `g:${name}:1`))),
        ...names.map((name) => module(`g:${name}:1`)),
      ),
    );
    const waiting: (() => void)[] = [];
    const url = await scripted((request, response) => {
      const answer = () => response.end(files[request.url!.slice(1)]);
      if (!request.url!.endsWith('.jar')) return answer();
      if (waiting.push(answer) === 4) for (const release of waiting) release();
    });
    expect(await jarsOn(using(url).project)).toEqual(['a-1', 'b-1', 'c-1', 'd-1']);
  });

  test('is asked again after an error and after a download that broke off', async () => {
    const files = summed(module('g:a:1'));
    let tries = 0;
    const url = await scripted((request, response) => {
      if (!request.url!.endsWith('.jar') || ++tries === 3) return response.end(files[request.url!.slice(1)]);
      if (tries === 1) return response.writeHead(503).end();
      response.writeHead(200, { 'content-length': 12 }).write('jar', () => response.destroy());
    });
    expect(readFileSync((await pathsOn(using(url).project))[0]!, 'utf8')).toBe('jar of g:a:1');
  });

  test('that is down or silent fails the task, rather than letting the next repository answer', async () => {
    const down = using(`http://127.0.0.1:${await freePort()}`);
    down.java.repositories.maven(repository(module('g:a:1')));
    expect(await failure(jarsOn(down.project))).toMatchObject({
      code: 'REQUEST_FAILED',
      message: expect.stringMatching(/ECONNREFUSED[^]*Needed by: project app -> g:a:1/),
    });
    expect(
      (await failure(jarsOn(using(await scripted(() => undefined), 'g:a:1', { timeoutMs: 50 }).project))).message,
    ).toContain('silent for 50 ms');
  });

  test('cannot send a POM without end', async () => {
    const url = await scripted((_, response) => {
      const pour = (error?: Error | null) =>
        void (error || response.destroyed || response.write(Buffer.alloc(2 ** 20), pour));
      pour();
    });
    const { project, java } = using(url);
    expect((await failure(jarsOn(project))).message).toContain('a-1.pom is too large');
    expect(readFiles(java.repositories.cacheDir!)).toEqual({});
  });

  test('is left at once on cancellation', async () => {
    const controller = new AbortController();
    const { project } = using(await scripted(() => controller.abort(new Error('enough'))));
    expect((await failure(jarsOn(project, undefined, { signal: controller.signal }))).message).toBe('enough');
  });
});

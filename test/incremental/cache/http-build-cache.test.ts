import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { DirectoryBuildCache, HttpBuildCache, Project } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { repository } from '../../support/consumer.js';
import { freePort, startNginx } from '../../support/nginx.js';
import { need } from '../../support/programs.js';
import { readFiles, scratch } from '../../support/scratch.js';
import { builder } from '../builds.js';

const DAV = 'dav_methods PUT; create_full_put_path on; client_max_body_size 0;';
const sources = { 'src/a': 'a' };
const buildWith = (buildCache, files = sources, options = {}) => builder(scratch(files))({ buildCache, ...options });

/** The method and the status of each request so far. */
function requestsTo(server) {
  const requests = server.accessLog().matchAll(/"(GET|PUT) \S+ HTTP\S+" (\d+)/g);
  return Array.from(requests, ([, method, status]) => `${method} ${status}`);
}

test('a team shares work through nginx, and pushing is opt-in', async (context) => {
  need(context, 'nginx');
  const server = await startNginx(() => DAV);
  const url = `${server.url}/cache/`;
  const files = { 'src/a': randomBytes(2_000_000).toString('hex') };
  expect((await buildWith(new HttpBuildCache(url), files)).outcome).toBe('EXECUTED');
  expect((await buildWith(new HttpBuildCache(url, { push: true }), files)).outcome).toBe('EXECUTED');

  const dir = scratch(files);
  expect(await builder(dir)({ buildCache: new HttpBuildCache(url) })).toMatchObject({
    outcome: 'FROM-CACHE',
    warnings: [],
  });
  // Compared here, so that a failure does not print megabytes.
  expect(readFiles(join(dir, 'out')).a === files['src/a'].toUpperCase()).toBe(true);
  expect(readdirSync(join(server.root, 'cache'))).toEqual([expect.stringMatching(/^[0-9a-f]{64}$/)]);
  await expect.poll(() => requestsTo(server)).toEqual(['GET 404', 'GET 404', 'PUT 201', 'GET 200']);
});

test('a local cache in front is filled from the server, and then serves alone', async (context) => {
  need(context, 'nginx');
  const server = await startNginx(() => DAV);
  await buildWith(new HttpBuildCache(server.url, { push: true }));
  const layers = [new DirectoryBuildCache(scratch()), new HttpBuildCache(server.url, { push: true })];
  expect((await buildWith(layers)).reasons.at(-1)).toContain(server.url);
  await server.stop();
  expect(await buildWith(layers)).toMatchObject({ outcome: 'FROM-CACHE', warnings: [] });
});

test.for([
  [
    'Basic',
    (dir) => {
      writeFileSync(join(dir, 'users'), 'ci:{PLAIN}s3cret-right\n');
      return `auth_basic cache; auth_basic_user_file ${dir}/users;`;
    },
    (password) => ({ username: 'ci', password }),
  ],
  ['bearer', () => 'if ($http_authorization != "Bearer s3cret-right") { return 401; }', (token) => ({ token })],
])('%s credentials work, and appear in no message', async ([, demandCredentials, credentialsOf], context) => {
  need(context, 'nginx');
  const server = await startNginx((dir) => DAV + demandCredentials(dir));
  const cacheWith = (secret) => new HttpBuildCache(server.url, { push: true, credentials: credentialsOf(secret) });

  const events = [];
  const results = [];
  for (const secret of ['s3cret-right', 's3cret-right', 's3cret-wrong']) {
    results.push(await buildWith(cacheWith(secret), sources, { onEvent: (event) => events.push(event) }));
  }

  expect(results).toMatchObject([
    { outcome: 'EXECUTED', warnings: [] },
    { outcome: 'FROM-CACHE' },
    { outcome: 'EXECUTED', warnings: [expect.stringContaining('401')] },
  ]);
  expect(inspect([events, cacheWith('s3cret-right')], { depth: 8, showHidden: true })).not.toMatch(/s3cret|Y2k6/);
});

test('413 costs that entry, and not the cache', async (context) => {
  need(context, 'nginx');
  const server = await startNginx(() => 'dav_methods PUT; client_max_body_size 10k;');
  const project = new Project({ name: 'p', dir: scratch() });
  for (const [name, size] of Object.entries({ large: 20_000_000, small: 10 })) {
    project.tasks.register(name, (task) => {
      task.outputs.file(`${name}.zip`).cacheIf(() => true);
      task.doLast(({ fs }) => fs.writeFile(`${name}.zip`, randomBytes(size)));
    });
  }

  const result = await project.run(['large', 'small'], { buildCache: new HttpBuildCache(server.url, { push: true }) });

  expect(result.tasks.map((task) => task.warnings)).toEqual([
    [expect.stringContaining('too large: the server answered 413')],
    [],
  ]);
  expect(readdirSync(server.root)).toHaveLength(1);
});

test('a failing server is tried three times, and then left alone for the run', async (context) => {
  need(context, 'nginx');
  const server = await startNginx(() => 'return 503;');
  expect(await buildWith(new HttpBuildCache(server.url, { push: true }))).toMatchObject({
    outcome: 'EXECUTED',
    warnings: [expect.stringContaining('503 (tried 3 times)')],
  });
  await expect.poll(() => requestsTo(server)).toEqual(['GET 503', 'GET 503', 'GET 503']);
});

test('a large entry arrives on a slow line, however long that takes', async (context) => {
  need(context, 'nginx');
  const server = await startNginx(() => `${DAV} limit_rate 100k;`);
  const files = { 'src/a': randomBytes(400_000).toString('hex') };
  await buildWith(new HttpBuildCache(server.url, { push: true }), files);
  expect(await buildWith(new HttpBuildCache(server.url, { timeoutMs: 2500 }), files)).toMatchObject({
    outcome: 'FROM-CACHE',
    warnings: [],
  });
});

test('the nginx configuration in the docs serves a cache that all may read, and only CI may write', async (context) => {
  need(context, 'nginx');
  const page = readFileSync(join(repository, 'docs/servers.md'), 'utf8');
  const location = /^ {2}location [^]*?^ {2}}/m.exec(page)[0];
  const server = await startNginx((dir) => {
    writeFileSync(join(dir, 'users'), 'ci:{PLAIN}s3cret\n');
    return location.replace('/var/lib/build-cache', `${dir}/www`).replace('/etc/nginx/cache-users', `${dir}/users`);
  });
  const url = `${server.url}/cache/`;
  const files = { 'src/a': randomBytes(2_000_000).toString('hex') };
  const credentials = { username: 'ci', password: 's3cret' };

  expect((await buildWith(new HttpBuildCache(url, { push: true }), files)).warnings[0]).toContain('401');
  expect((await buildWith(new HttpBuildCache(url, { push: true, credentials }), files)).warnings).toEqual([]);
  expect((await buildWith(new HttpBuildCache(url), files)).outcome).toBe('FROM-CACHE');
});

test('a server that is down means a warning and a normal run', async () => {
  const url = `http://127.0.0.1:${await freePort()}`;
  expect(await buildWith(new HttpBuildCache(url, { push: true }))).toMatchObject({
    outcome: 'EXECUTED',
    warnings: [expect.stringContaining('ECONNREFUSED')],
  });
});

test('a download that never ends is cut at the limit', async () => {
  const adapters = memoryAdapters();
  await adapters.fs.writeFile('/p/src/a', 'a');
  async function* endlessBody() {
    for (;;) yield new Uint8Array(1000);
  }
  const http = { request: async () => ({ status: 200, headers: {}, body: endlessBody() }) };
  const build = builder('/p', undefined, { ...adapters, http });

  const result = await build({ buildCache: new HttpBuildCache('https://cache.invalid', { maxEntryBytes: 50_000 }) });

  expect(result).toMatchObject({ outcome: 'EXECUTED', warnings: [expect.stringContaining('maxEntryBytes is 50000')] });
});

test('plain HTTP beyond loopback is opt-in, and a URL with a secret is not repeated', () => {
  expect(() => new HttpBuildCache('http://cache.invalid/')).toThrow('uses plain HTTP to cache.invalid');
  expect(() => new HttpBuildCache('http://127.0.0.1.cache.invalid/')).toThrow('uses plain HTTP');
  expect(new HttpBuildCache('http://cache.invalid/', { allowInsecureProtocol: true }).push).toBe(false);
  expect(() => new HttpBuildCache('https://ci:s3cret@cache.invalid/')).toThrow(
    "The URL given to HttpBuildCache holds credentials; pass them in the option 'credentials'.",
  );
  expect(() => new HttpBuildCache('https://cache.invalid/', { push: 'false' })).toThrow('push must be true or false');
});

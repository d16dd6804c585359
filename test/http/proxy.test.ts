import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import https from 'node:https';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { inspect } from 'node:util';
import { HttpBuildCache } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { builder } from '../incremental/builds.js';
import { deps, failure, jarsOn, module } from '../support/maven.js';
import { projectNeeding, withChecksums } from '../support/maven-servers.js';
import { ACCEPT_UPLOADS, accepts, freePort, startNginx } from '../support/nginx.js';
import { locate, need } from '../support/programs.js';
import { scratch, writeFiles } from '../support/scratch.js';

const KEY = 'a'.repeat(64);

describe('through tinyproxy', () => {
  async function startProxy(context, settings = '') {
    need(context, 'tinyproxy');
    const port = await freePort();
    const dir = scratch();
    const log = join(dir, 'log');
    writeFiles(dir, { conf: `Port ${port}\nListen 127.0.0.1\nLogFile "${log}"\nBasicAuth ci s3cret\n${settings}\n` });
    const child = spawn(locate('tinyproxy'), ['-d', '-c', join(dir, 'conf')], { stdio: 'ignore' });
    onTestFinished(() => {
      child.kill('SIGKILL');
    });
    while (!(await accepts(port))) await setTimeout(20);
    return {
      host: `127.0.0.1:${port}`,
      url: `http://ci:s3cret@127.0.0.1:${port}`,
      methods: () => Array.from(readFileSync(log, 'utf8').matchAll(/Request \(.*\): (\w+)/g), (match) => match[1]),
    };
  }

  /** nginx, which refuses a request that still holds the proxy's password. With TLS, this process trusts it. */
  async function startServer(context, scheme) {
    need(context, 'nginx', 'openssl');
    const directives = `${ACCEPT_UPLOADS} if ($http_proxy_authorization) { return 400; }`;
    if (scheme === 'http') return startNginx(() => directives);

    const dir = scratch();
    const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=test';
    execFileSync('openssl', [...request.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1'], {
      cwd: dir,
      stdio: 'pipe',
    });
    https.globalAgent.options.ca = readFileSync(join(dir, 'cert'));
    onTestFinished(() => {
      delete https.globalAgent.options.ca;
    });
    const server = await startNginx(
      () => `${directives} ssl_certificate ${dir}/cert; ssl_certificate_key ${dir}/key;`,
      'ssl',
    );
    return { ...server, url: `https://127.0.0.1:${server.port}` };
  }

  test.for([
    ['http', ['GET', 'PUT', 'GET']],
    ['https', ['CONNECT', 'CONNECT']],
  ])('a cache is filled and read over %s', async ([scheme, methods], context) => {
    const [proxy, server] = [await startProxy(context), await startServer(context, scheme)];
    const buildCache = new HttpBuildCache(server.url, { push: true, proxy: proxy.url });
    const build = () => builder(scratch({ 'src/a': 'a' }))({ buildCache });

    expect(await build()).toMatchObject({ outcome: 'EXECUTED', warnings: [] });
    expect(await build()).toMatchObject({ outcome: 'FROM-CACHE', warnings: [] });
    expect(proxy.methods()).toEqual(methods);
    expect(inspect(buildCache, { depth: null, showHidden: true })).not.toContain('s3cret');
  });

  test('modules share a few tunnels', async (context) => {
    const [proxy, server] = [await startProxy(context), await startServer(context, 'https')];
    const parts = Array.from({ length: 20 }, (_, index) => `g:part${index}:1`);
    writeFiles(server.root, withChecksums(module('g:all:1', deps(...parts)), ...parts.map((part) => module(part))));

    expect(await jarsOn(projectNeeding('g:all:1', server.url, { proxy: proxy.url }).project)).toHaveLength(21);
    expect(proxy.methods().length).toBeLessThan(21);
  });

  test.for(['http', 'https'])('a refusal over %s names the proxy, and not the password', async (scheme, context) => {
    const [proxy, server] = [await startProxy(context), await startServer(context, scheme)];
    const errorWith = (url) => failure(jarsOn(projectNeeding('g:a:1', server.url, { proxy: url }).project));

    expect((await errorWith(`http://${proxy.host}`)).message).toContain(
      `the proxy at ${proxy.host} answered 407 to a request without credentials`,
    );
    const wrong = await errorWith(`http://ci:s3cret-wrong@${proxy.host}`);
    expect(wrong.message).toContain(`the proxy at ${proxy.host}`);
    expect(inspect(wrong, { depth: null })).not.toMatch(/s3cret|Y2k6/);
  });

  test('a certificate that is not trusted is refused in a tunnel too', async (context) => {
    const [proxy, server] = [await startProxy(context), await startServer(context, 'https')];
    delete https.globalAgent.options.ca;
    const { project } = projectNeeding('g:a:1', server.url, { proxy: proxy.url });
    expect((await failure(jarsOn(project))).message).toMatch(/self.signed certificate/);
  });
});

test.for([
  ['is silent', '', 'silent for 200 ms'],
  ['answers 404', 'HTTP/1.1 404 Not Found\r\n\r\n', 'answered 404 to a request without credentials'],
])('a proxy that %s at CONNECT fails the request, and is hung up on', async ([, answer, reason]) => {
  const sockets = [];
  const proxy = createServer((socket) => sockets.push(socket.on('data', () => socket.write(answer))));
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    proxy.close();
  });

  const options = { proxy: `http://127.0.0.1:${proxy.address().port}`, timeoutMs: 200 };
  const { project } = projectNeeding('g:a:1', `https://127.0.0.1:${await freePort()}`, options);
  expect((await failure(jarsOn(project))).message).toContain(reason);
  await expect.poll(() => sockets.filter((socket) => !socket.destroyed)).toEqual([]);
});

describe('in memory', () => {
  function loadWith(variables, url, options, changes = {}) {
    const adapters = memoryAdapters();
    adapters.environment.variables = variables;
    const context = { ...adapters, signal: new AbortController().signal, ...changes };
    const cache = new HttpBuildCache(url, { allowInsecureProtocol: true, ...options });
    return cache.load(KEY, async () => undefined, context).then(() => adapters.http.requests[0].proxy);
  }
  const PROXY = 'http://proxy.test:3128/';

  test.for([
    [{ HTTPS_PROXY: PROXY }, 'https://cache.test', PROXY],
    [{ HTTPS_PROXY: PROXY }, 'http://cache.test', undefined],
    [{ HTTP_PROXY: PROXY }, 'https://cache.test', undefined],
    [{ http_proxy: 'proxy.test:3128', HTTP_PROXY: 'http://other.test' }, 'http://cache.test', PROXY],
    [{ https_proxy: '', HTTPS_PROXY: ` ${PROXY} ` }, 'https://cache.test', PROXY],
    [{ HTTP_PROXY: PROXY }, 'http://localhost:8080', undefined],
  ])("with %j, 'environment' sends %s through %s", async ([variables, url, expected]) => {
    expect(await loadWith(variables, url, { proxy: 'environment' })).toBe(expected);
    expect(await loadWith(variables, url, {})).toBeUndefined();
  });

  test.for([
    ['*', 'cache.corp.test', true],
    ['other.test, CORP.test', 'cache.corp.test', true],
    ['.corp.test', 'corp.test', true],
    ['*.corp.test', 'cache.corp.test', true],
    ['corp.test', 'notcorp.test', false],
    ['corp.test:443', 'corp.test', true],
    ['corp.test:8443', 'corp.test', false],
    ['192.0.2.0/25', '192.0.2.127', true],
    ['192.0.2.0/25', '192.0.2.128', false],
    ['2.7', '192.0.2.7', false],
    ['2001:db8::1', '[2001:db8::1]', true],
    ['[2001:db8::1]:8443', '[2001:db8::1]:8443', true],
  ])('NO_PROXY=%s exempts %s: %s', async ([NO_PROXY, host, isExempt]) => {
    const proxy = await loadWith({ HTTPS_PROXY: PROXY, NO_PROXY }, `https://${host}`, { proxy: 'environment' });
    expect(proxy).toBe(isExempt ? undefined : PROXY);
  });

  test('a failed connection names the option while a variable is set', async () => {
    const http = { request: () => Promise.reject(new Error('ENOTFOUND')) };
    const messageWith = async (variables) =>
      (await failure(loadWith(variables, 'https://cache.test', {}, { http }))).message;

    expect(await messageWith({})).not.toContain('proxy');
    expect(await messageWith({ https_proxy: 'http://ci:s3cret@proxy.test' })).toMatch(
      /ENOTFOUND \(tried 3 times\)\. https_proxy is set, but is used only with the option proxy: 'environment'\.$/,
    );
  });

  test.for(['socks5://ci:s3cret@proxy.test', 'http://ci:123/s3cret@proxy.test', 'ci:s3cret#@proxy.test'])(
    '%s is refused without being repeated',
    async (proxy) => {
      const fromVariable = await failure(
        loadWith({ HTTPS_PROXY: proxy }, 'https://cache.test', { proxy: 'environment' }),
      );
      const fromOption = await failure((async () => new HttpBuildCache('https://cache.test', { proxy }))());
      expect(fromVariable.message).toContain('The variable HTTPS_PROXY must be the http: or https: URL of a proxy');
      expect(fromOption.message).toContain("proxy of HttpBuildCache must be 'environment' or");
      expect(inspect([fromVariable, fromOption])).not.toContain('s3cret');
    },
  );
});

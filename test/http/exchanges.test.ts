// What real servers may do within the rules of HTTP, and some that break them.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { HttpBuildCache, nodeAdapters } from 'slipway';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { deps, failure, jarsOn, module, pathsOn } from '../support/maven.js';
import { projectNeeding, scriptedServer, withChecksums } from '../support/maven-servers.js';

const KEY = 'a'.repeat(64);
const contextWith = (changes = {}) => ({ ...nodeAdapters(), signal: new AbortController().signal, ...changes });

async function load(url, options = {}, context = contextWith()) {
  const chunks = [];
  async function receive(bytes) {
    chunks.length = 0;
    for await (const chunk of bytes) chunks.push(chunk);
  }
  await new HttpBuildCache(url, options).load(KEY, receive, context);
  return Buffer.concat(chunks).toString();
}

function store(url, content, options = {}) {
  async function* read() {
    yield content;
  }
  return new HttpBuildCache(url, options).store(KEY, { size: content.length, read }, contextWith());
}

/** Serves files, and answers others with a page of its own. */
const serving = (files) => (request, response) => {
  const content = files[request.url.slice(1)];
  response.writeHead(content === undefined ? 404 : 200).end(content ?? 'No such file.');
};

describe('connections', () => {
  test('are shared within a run, also after a 404, and closed at its end', async () => {
    const parts = Array.from({ length: 30 }, (_, index) => `g:part${index}:1`);
    const answer = serving(Object.assign(module('g:all:1', deps(...parts)), ...parts.map((part) => module(part))));
    const sockets = new Set();
    let requests = 0;
    const url = await scriptedServer((request, response) => {
      requests++;
      sockets.add(request.socket);
      answer(request, response);
    });

    expect(await jarsOn(projectNeeding('g:all:1', url).project)).toHaveLength(31);
    expect(sockets.size).toBeLessThan(requests / 5);
    await expect.poll(() => [...sockets].filter((socket) => !socket.destroyed)).toEqual([]);
  });

  test('are not kept outside a run', async () => {
    let socket;
    const url = await scriptedServer((request, response) => {
      socket = request.socket;
      response.end('entry');
    });
    expect(await load(url)).toBe('entry');
    await expect.poll(() => socket.destroyed).toBe(true);
  });

  test('that the server drops between requests cost nothing', async () => {
    const answer = serving(withChecksums(module('g:a:1')));
    const used = new WeakSet();
    const url = await scriptedServer((request, response) => {
      if (used.has(request.socket)) request.socket.destroy();
      else answer(request, response);
      used.add(request.socket);
    });
    expect(await jarsOn(projectNeeding('g:a:1', url).project)).toEqual(['a-1']);
  });

  test("go through an agent that the host has put in place of Node's", async () => {
    const agent = new (class extends http.Agent {})();
    const createConnection = vi.spyOn(agent, 'createConnection');
    const before = http.globalAgent;
    http.globalAgent = agent;
    onTestFinished(() => {
      http.globalAgent = before;
    });

    expect(await load(await scriptedServer((_request, response) => response.end('entry')))).toBe('entry');
    expect(createConnection).toHaveBeenCalledOnce();
  });
});

describe('an upload', () => {
  const large = Buffer.alloc(8_000_000);

  /** A server in a process of its own, which answers at the first bytes and hangs up at once. */
  async function hastyServer(answer) {
    const script = `
      const server = require('node:net').createServer((socket) => socket.on('error', () => {}).once('data', () => {
        socket.write(${JSON.stringify(`HTTP/1.1 ${answer}\r\nContent-Length: 0\r\n\r\n`)}, () => socket.destroy());
      })).listen(0, '127.0.0.1', () => console.log(server.address().port));`;
    const child = spawn(process.execPath, ['-e', script]);
    onTestFinished(() => {
      child.kill();
    });
    return `http://127.0.0.1:${parseInt((await once(child.stdout, 'data'))[0])}`;
  }

  test('heeds a 413 from a server that does not read it', async () => {
    const url = await hastyServer('413 Too Large');
    const sendOnce = () => {
      const request = { method: 'PUT', url, body: large, signal: new AbortController().signal };
      return nodeAdapters().http.request(request);
    };
    // Whether the answer or the failed write comes first is a race.
    for (let round = 0; round < 30; round++) expect((await sendOnce()).status).toBe(413);
    await expect(store(url, large)).rejects.toMatchObject({ code: 'CACHE_ENTRY_TOO_LARGE' });
  });

  test('follows an early 307, and has a type', async () => {
    const received = [];
    const target = await scriptedServer(async (request, response) => {
      received.push([request.headers['content-type'], Buffer.concat(await request.toArray()).length]);
      response.end();
    });
    const url = await hastyServer(`307 Elsewhere\r\nLocation: ${target}/store`);
    for (let round = 0; round < 10; round++) await store(url, large);
    expect(received).toEqual(Array(10).fill(['application/octet-stream', large.length]));
  });

  test('is sent whole to a server that accepts it early', async () => {
    let received;
    const url = await scriptedServer((request, response) => {
      received = request.toArray();
      response.writeHead(201).end();
    });
    await store(url, large);
    expect(Buffer.concat(await received).length).toBe(large.length);
  });

  test('to a server that stops reading times out', async () => {
    const url = await scriptedServer((request) => request.pause());
    await expect(store(url, Buffer.alloc(64_000_000), { timeoutMs: 200 })).rejects.toThrow('silent for 200 ms');
  });
});

describe('Retry-After', () => {
  const date = 'Tue, 01 Jan 2030 00:00:00 GMT';

  /** The server is busy once. The clock notes each pause, and skips it. */
  async function loadFromBusyServer(status, headers) {
    const answers = [(response) => response.writeHead(status, headers).end(), (response) => response.end('entry')];
    const url = await scriptedServer((_request, response) => answers.shift()(response));
    const { clock } = nodeAdapters();
    const pauses = [];
    function setTimer(ms, callback) {
      if (ms === 30_000) return clock.setTimer(ms, callback);
      pauses.push(ms);
      return clock.setTimer(0, callback);
    }
    return [await load(url, {}, contextWith({ clock: { ...clock, setTimer } })), ...pauses];
  }

  test.for([
    [429, { 'retry-after': '7' }, 7000],
    [503, { 'retry-after': 'Tue, 01 Jan 2030 00:00:20 GMT', date }, 20_000],
    [503, { 'retry-after': 'Mon, 01 Jan 2001 00:00:00 GMT' }, 100],
    [429, { 'retry-after': 'soon' }, 100],
  ])('with %i and %j means a pause of %i ms', async ([status, headers, pause]) => {
    expect(await loadFromBusyServer(status, headers)).toEqual(['entry', pause]);
  });

  test('beyond the time-out ends the request at once', async () => {
    await expect(loadFromBusyServer(429, { 'retry-after': '3600' })).rejects.toThrow(
      'answered 429, and asks for a wait of 3600 s, but timeoutMs is 30000',
    );
  });
});

describe('content codings', () => {
  test('are declined, and gzip is decoded if it comes anyway', async () => {
    const files = withChecksums(module('g:a:1'));
    const accepted = new Set();
    const url = await scriptedServer((request, response) => {
      accepted.add(request.headers['accept-encoding']);
      response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(files[request.url.slice(1)]));
    });
    const [jar] = await pathsOn(projectNeeding('g:a:1', url).project);
    expect(readFileSync(jar, 'utf8')).toBe('jar of g:a:1');
    expect([...accepted]).toEqual(['identity']);
  });

  test('of other kinds are named', async () => {
    const url = await scriptedServer((_request, response) =>
      response.writeHead(200, { 'content-encoding': 'br' }).end(),
    );
    expect((await failure(load(url))).message).toContain("content coding 'br'");
  });
});

describe('no answer hangs a request', () => {
  test.for([
    ['a switch of protocols', 'HTTP/1.1 101 Up\r\nConnection: upgrade\r\nUpgrade: websocket\r\n\r\n', 'answered 101'],
    ['a promise to go on', 'HTTP/1.1 102 Processing\r\n\r\n', 'silent for 300 ms'],
    ['half a header', 'HTTP/1.1 200 OK\r\nContent-', 'silent for 300 ms'],
    ['half a body', 'HTTP/1.1 200 OK\r\nContent-Length: 10\r\n\r\nhalf', 'silent for 300 ms'],
    ['a part of the file', 'HTTP/1.1 206 Partial\r\nContent-Length: 4\r\n\r\nhalf', 'answered 206'],
    ['another protocol', 'SSH-2.0-OpenSSH\r\n', 'Parse Error'],
  ])('%s', async ([, answer, reason]) => {
    const sockets = [];
    const url = await scriptedServer(({ socket }) => {
      sockets.push(socket);
      socket.write(answer);
    });
    await expect(load(url, { timeoutMs: 300 })).rejects.toThrow(reason);
    await expect.poll(() => sockets.filter((socket) => !socket.destroyed)).toEqual([]);
  });

  test('a 404 whose page never ends', async () => {
    const url = await scriptedServer((_request, response) => response.writeHead(404).write(randomBytes(10)));
    expect((await failure(jarsOn(projectNeeding('g:a:1', url).project))).message).toContain('g:a:1');
  });

  test('an adapter that ignores its signal', async () => {
    const context = contextWith({ http: { request: () => new Promise(() => undefined) } });
    await expect(load('https://cache.test', { timeoutMs: 20 }, context)).rejects.toThrow('silent for 20 ms');
  });
});

test("a slow reader is not taken for the server's silence", async () => {
  const url = await scriptedServer((_request, response) => response.end('entry'));
  const received = [];
  async function receiveSlowly(bytes) {
    for await (const chunk of bytes) received.push(await setTimeout(900, String(chunk)));
  }
  await new HttpBuildCache(url, { timeoutMs: 600 }).load(KEY, receiveSlowly, contextWith());
  expect(received).toEqual(['entry']);
});

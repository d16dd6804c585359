import { createServer } from 'node:http';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { nodeAdapters, Task } from 'slipway';
import { memoryAdapters } from 'slipway/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { execute } from '../support/runs.js';
import { scratch } from '../support/scratch.js';

const NOT_TEXT = [undefined, null, 7, {}, [7]];

async function expectRefusal(call, message) {
  const refusal = { name: 'SlipwayError', code: 'INVALID_SETTING', message: expect.stringContaining(message) };
  await expect((async () => call())()).rejects.toMatchObject(refusal);
}

/** A server that answers with the method and the body that it got. */
async function echoServer() {
  const server = createServer((request, response) => {
    text(request).then(
      (body) => response.end(`${request.method} ${body}`),
      () => response.destroy(),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
  });
  return `http://127.0.0.1:${server.address().port}/`;
}

describe.for([
  ['Node', nodeAdapters],
  ['memory', memoryAdapters],
])('the %s adapters name', ([, create]) => {
  test('a wrong path, in every operation', async () => {
    const { fs } = create();
    const good = `${scratch()}/file`;
    for (const path of [...NOT_TEXT, `${good}\0`]) {
      for (const name of Object.keys(nodeAdapters().fs)) await expectRefusal(() => fs[name](path), `of fs.${name}`);
      await expectRefusal(() => fs.copyFile(good, path), 'The target of fs.copyFile');
      await expectRefusal(() => fs.rename(good, path), 'The target of fs.rename');
      await expectRefusal(() => fs.symlink(good, path), 'The path of fs.symlink');
    }
    await expectRefusal(() => fs.chmod(good), 'The mode of fs.chmod');
    await expectRefusal(() => fs.watch(good), 'The listener of fs.watch');
    await expectRefusal(() => fs.writeFile(good, new Set([7])), 'Each chunk of the data');
  });

  test('a wrong part of a request', async () => {
    const { processes, http } = create();
    const url = await echoServer();
    for (const wrong of NOT_TEXT) {
      await expectRefusal(() => processes.run(wrong), 'of processes.run must be');
      await expectRefusal(() => http.request(wrong), 'of http.request must be');
    }
    for (const field of ['command', 'args', 'cwd', 'env', 'input', 'onStdout', 'onStderr', 'signal']) {
      await expectRefusal(() => processes.run({ command: process.execPath, [field]: 7 }), `The ${field} of`);
    }
    for (const field of ['url', 'method', 'headers', 'body', 'signal']) {
      await expectRefusal(() => http.request({ url, [field]: 7 }), `The ${field} of`);
    }
    await expectRefusal(() => http.request({ method: 'PUT', url, body: new Set([7]) }), 'Each chunk of the body');
  });

  test('a timer whose arguments are swapped', async () => {
    await expectRefusal(() => create().clock.setTimer(() => undefined, 10), 'The callback of clock.setTimer');
  });
});

test('what only Node checks is refused in the same way', async () => {
  const { processes, http, environment } = nodeAdapters();
  const url = await echoServer();
  await expectRefusal(() => processes.run({ command: process.execPath, args: ['\0'] }), 'args[0]');
  await expectRefusal(() => http.request({ url: 'no url' }), 'Invalid URL');
  await expectRefusal(() => http.request({ url, headers: { token: 'a\nb' } }), 'token');
  await expectRefusal(() => environment.terminal.write(7), 'terminal.write');
});

test('a request needs only its URL, and its body may be text', async () => {
  const url = await echoServer();
  const answerOf = async (http, request) => text((await http.request({ url, ...request })).body);
  expect(await answerOf(nodeAdapters().http, {})).toBe('GET ');
  expect(await answerOf(nodeAdapters().http, { method: 'PUT', body: 'é' })).toBe('PUT é');

  const { http } = memoryAdapters();
  await answerOf(http, { method: 'PUT', body: 'é' });
  expect(await answerOf(http, {})).toBe('é');
});

test('the means to prepare a world in memory name a wrong argument', async () => {
  const { fs, processes, clock } = memoryAdapters();
  await expectRefusal(() => fs.injectErrors('ENOSPC'), 'fs.injectErrors');
  await expectRefusal(() => processes.define('git', { stdout: 'main' }), 'The program of processes.define');
  await expectRefusal(() => clock.advance('5'), 'The time of clock.advance');
  processes.define('count', () => ({ stdout: 7 }));
  await expectRefusal(() => processes.run({ command: 'count', onStdout() {} }), 'The stdout of a fake program');
});

test("an action's file system names a wrong path, and does not take an empty one for its whole folder", async () => {
  const adapters = memoryAdapters();
  await adapters.fs.writeFile('kept', '');
  const task = new Task('slip').doLast(async ({ fs }) => {
    await expectRefusal(() => fs.readText(), 'The path of fs.readText');
    await expectRefusal(() => fs.remove(''), 'The path of fs.remove');
  });
  expect((await execute([task], { adapters })).failures).toEqual([]);
  expect(await adapters.fs.stat('kept')).toBeDefined();
});

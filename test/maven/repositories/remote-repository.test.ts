import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { deps, failure, jarsOn, module, pathsOn, repository } from '../../support/maven.js';
import { projectNeeding, scriptedServer, withChecksums } from '../../support/maven-servers.js';
import { freePort } from '../../support/nginx.js';
import { readFiles } from '../../support/scratch.js';

describe('a server', () => {
  test('is asked for several files at once', async () => {
    const others = ['g:b:1', 'g:c:1', 'g:d:1'];
    const files = withChecksums(module('g:a:1', deps(...others)), ...others.map((other) => module(other)));
    // No jar is sent until all four are asked for.
    const waiting: (() => void)[] = [];
    const url = await scriptedServer((request, response) => {
      const answer = () => response.end(files[request.url!.slice(1)]);
      if (!request.url!.endsWith('.jar')) return answer();
      waiting.push(answer);
      if (waiting.length < 4) return;
      for (const release of waiting) release();
    });
    expect(await jarsOn(projectNeeding('g:a:1', url).project)).toEqual(['a-1', 'b-1', 'c-1', 'd-1']);
  });

  test('is asked again after an error and after a download that broke off', async () => {
    const files = withChecksums(module('g:a:1'));
    let tries = 0;
    const url = await scriptedServer((request, response) => {
      const content = files[request.url!.slice(1)];
      if (!request.url!.endsWith('.jar')) return response.end(content);
      tries++;
      if (tries === 1) response.writeHead(503).end();
      else if (tries === 2) response.writeHead(200, { 'content-length': 12 }).write('jar', () => response.destroy());
      else response.end(content);
    });
    expect(readFileSync((await pathsOn(projectNeeding('g:a:1', url).project))[0]!, 'utf8')).toBe('jar of g:a:1');
  });

  test('that is down or silent fails the task, rather than letting the next repository answer', async () => {
    const closed = `http://127.0.0.1:${await freePort()}`;
    const down = projectNeeding('g:a:1', closed);
    down.java.repositories.maven(repository(module('g:a:1')));
    expect(await failure(jarsOn(down.project))).toMatchObject({
      code: 'REQUEST_FAILED',
      message: expect.stringMatching(/ECONNREFUSED[^]*Needed by: project app -> g:a:1/),
    });

    const silent = projectNeeding('g:a:1', await scriptedServer(() => undefined), { timeoutMs: 50 });
    expect((await failure(jarsOn(silent.project))).message).toContain('silent for 50 ms');
  });

  test('cannot send a POM without end', async () => {
    const url = await scriptedServer((_, response) => {
      function pour(error?: Error | null) {
        if (!error && !response.destroyed) response.write(Buffer.alloc(2 ** 20), pour);
      }
      pour();
    });
    const { project, java } = projectNeeding('g:a:1', url);
    expect((await failure(jarsOn(project))).message).toContain('a-1.pom is too large');
    expect(readFiles(java.repositories.cacheDir!)).toEqual({});
  });

  test('is left at once on cancellation', async () => {
    const controller = new AbortController();
    const url = await scriptedServer(() => controller.abort(new Error('enough')));
    const { project } = projectNeeding('g:a:1', url);
    expect((await failure(jarsOn(project, undefined, { signal: controller.signal }))).message).toBe('enough');
  });
});

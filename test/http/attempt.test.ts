import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { failure, jarsOn, module } from '../support/maven.js';
import { projectNeeding, serveFiles } from '../support/maven-servers.js';
import { requireLogin } from '../support/nginx.js';

describe('credentials', () => {
  const credentials = { username: 'builder', password: 'sésame' };
  const secret = Buffer.from('builder:sésame').toString('base64');

  test('open a repository, and appear in no error', async (context) => {
    const server = await serveFiles(context, module('g:a:1'), (dir) => requireLogin(dir, credentials));
    expect(await jarsOn(projectNeeding('g:a:1', server.url, { credentials }).project)).toEqual(['a-1']);
    expect((await failure(jarsOn(projectNeeding('g:a:1', server.url).project))).message).toContain(
      'answered 401 to a request without credentials',
    );

    const wrong = projectNeeding('g:a:1', server.url, { credentials: { token: 'wrong-token' } });
    const error = await failure(jarsOn(wrong.project));
    expect(error.message).toContain('answered 401 to a request with credentials');
    expect(inspect(error, { depth: null })).not.toContain('wrong-token');
  });

  test('follow a redirect within the server, and none to another', async (context) => {
    const other = await serveFiles(context, module('g:a:1'), () => 'if ($http_authorization) { return 400; }');
    const directives = `
      if ($http_authorization != "Basic ${secret}") { return 401; }
      location /old/ { rewrite ^/old/(.*) /new/$1 redirect; }
      location /new/ { rewrite ^/new/(.*) ${other.url}/$1 redirect; }`;
    const server = await serveFiles(context, {}, () => directives);
    expect(await jarsOn(projectNeeding('g:a:1', `${server.url}/old`, { credentials }).project)).toEqual(['a-1']);
  });
});

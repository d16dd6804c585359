import { inspect } from 'node:util';
import { HttpBuildCache, Project, type ServerOptions } from 'slipway';
import { javaPlugin } from 'slipway/java';
import { memoryAdapters } from 'slipway/testing';
import { expect, test } from 'vitest';
import { failure, jarsOn, module } from '../support/maven.js';
import { withChecksums } from '../support/maven-servers.js';

const SERVER = 'https://repository.test';

/** Downloads a module, and gives the warnings of that run and the distinct headers that were sent. */
async function downloadWith(credentials: object) {
  const adapters = memoryAdapters();
  for (const [path, content] of Object.entries(withChecksums(module('g:a:1')))) {
    adapters.http.resources.set(`${SERVER}/${path}`, content);
  }
  const project = new Project({ name: 'app', dir: '/app', adapters });
  const java = project.apply(javaPlugin);
  java.repositories.maven(SERVER, { credentials } as ServerOptions);
  java.dependencies.implementation('g:a:1');

  const warnings: string[] = [];
  await jarsOn(project, undefined, {
    onEvent(event) {
      if (event.type === 'log' && event.level === 'warn') warnings.push(event.message);
    },
  });
  const sent = new Set(adapters.http.requests.map(({ headers }) => headers?.authorization));
  return { warnings, sent: [...sent] };
}

test.for([
  ['ci:hidden', 'they are a string'],
  [null, 'they are null'],
  [['ci', 'hidden'], 'they are a list'],
  [{ user: 'ci', pass: 'hidden' }, 'username is undefined'],
  [{ username: 'ci', password: undefined }, 'password is undefined'],
  [{ username: 'ci:hidden', password: '' }, 'username holds a colon'],
  [{ token: undefined }, 'token is undefined'],
  [{ token: '' }, 'token is empty'],
  [{ token: 'hidden\n' }, 'token holds white space'],
] as const)('the credentials %j are refused because %s, and are not shown', async ([credentials, fault]) => {
  const create = async () => new HttpBuildCache(SERVER, { credentials } as ServerOptions);
  const error = await failure(create());
  expect(error).toMatchObject({ code: 'INVALID_SETTING', message: expect.stringContaining(`, but ${fault}`) });
  expect(inspect(error)).not.toContain('hidden');
});

test('a key that has no effect is named, once in a run', async () => {
  expect(await downloadWith({ username: 'ci', token: 'hidden' })).toEqual({
    warnings: ["repositories.maven uses only 'token' of its credentials, and ignores 'username'."],
    sent: ['Bearer hidden'],
  });
  expect(await downloadWith({ username: 'ci', password: 'hidden', realm: 'builds' })).toEqual({
    warnings: ["repositories.maven uses only 'username' and 'password' of its credentials, and ignores 'realm'."],
    sent: [`Basic ${btoa('ci:hidden')}`],
  });
});

test.for([
  { token: 'hidden' },
  { username: 'ci', password: '' },
  { username: 'ci', password: 'hidden', token: '' },
  { username: undefined, password: undefined, token: 'hidden' },
])('the credentials %j get no warning', async (credentials) => {
  expect((await downloadWith(credentials)).warnings).toEqual([]);
});

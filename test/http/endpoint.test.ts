import { HttpBuildCache } from 'slipway';
import { expect, test } from 'vitest';
import { javaProject } from '../support/maven.js';

test('credentials are refused in a URL, as is plain HTTP beyond loopback', () => {
  const { repositories } = javaProject().java;
  expect(() => repositories.maven('https://builder:hidden@repository.test')).toThrow(
    /^(?!.*hidden).*holds credentials/,
  );
  expect(() => repositories.maven('http://repository.test')).toThrow('set allowInsecureProtocol');
  expect(() => repositories.maven('s3://bucket')).toThrow('neither https: nor http:');
});

test.for([
  [undefined, 'must be a string or a URL, but is undefined'],
  [null, 'must be a string or a URL, but is null'],
  [8080, 'must be a string or a URL, but is a number'],
  [Object.create(null), 'must be a string or a URL, but is an object'],
  [[], 'must be a string or a URL, but is a list'],
  ['cache.test', 'is not valid'],
] as const)('the URL %j is refused, as it %s', ([url, reason]) => {
  expect(() => new HttpBuildCache(url as string)).toThrow(`The URL given to HttpBuildCache ${reason}.`);
});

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

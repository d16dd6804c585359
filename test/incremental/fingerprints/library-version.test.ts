import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LIBRARY_VERSION } from '../../../src/incremental/fingerprints/library-version.js';
import { repository } from '../../support/consumer.js';

test('the version that counts as an input is that of the package', () => {
  const { version } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'));
  expect(LIBRARY_VERSION).toBe(version);
});

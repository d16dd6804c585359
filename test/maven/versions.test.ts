import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareVersions } from '../../src/maven/version-order.js';
import { sortVersions } from '../../src/maven/versions.js';
import { need } from '../support/programs.js';

const MAVEN_ARTIFACT = '/usr/share/java/maven3-artifact.jar';

test('versions are ordered by their numbers and qualifiers', () => {
  const ordered = [
    'debian',
    '1-alpha-2',
    '1-a10',
    '1-beta',
    '1-M1',
    '1-RC1',
    '1-SNAPSHOT',
    '1',
    '1-sp',
    '1-android',
    '1-jre',
    '1-1',
    '1.0.1',
    '1.9',
    '1.10',
    '12345678901234567890',
    '12345678901234567891',
  ];
  expect(sortVersions(ordered.toReversed())).toEqual(ordered);
  expect(['1.0.0', '1.0.Final', '1-GA'].map((version) => compareVersions(version, '1'))).toEqual([0, 0, 0]);
});

test("the order is Maven's own", (context) => {
  need(context, 'java', MAVEN_ARTIFACT);
  const part = fc.tuple(
    fc.constantFrom('.', '.', '-', ''),
    fc.constantFrom(
      '0',
      '0',
      '1',
      '2',
      '10',
      'a',
      'b',
      'alpha',
      'RC',
      'cr',
      'M',
      'SNAPSHOT',
      'Final',
      'ga',
      'sp',
      'jre',
      'x',
    ),
  );
  const versions = fc.sample(
    fc.array(part, { maxLength: 4 }).map((parts) => `1${parts.flat().join('')}`),
    { seed: 7, numRuns: 3000 },
  );
  const printed = execFileSync(
    'java',
    ['-cp', MAVEN_ARTIFACT, 'org.apache.maven.artifact.versioning.ComparableVersion', ...versions],
    { encoding: 'utf8' },
  );
  const theirs = Array.from(printed.matchAll(/^ +(\S+ (?:<|==|>) \S+)$/gm), (match) => match[1]);
  const ours = versions
    .slice(1)
    .map((version, i) => `${versions[i]} ${['<', '==', '>'][compareVersions(versions[i]!, version) + 1]} ${version}`);
  expect(ours).toEqual(theirs);
});

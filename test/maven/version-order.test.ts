import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareVersions } from '../../src/maven/version-order.js';
import { sortVersions } from '../../src/maven/versions.js';
import { need } from '../support/programs.js';

const MAVEN_ARTIFACT = '/usr/share/java/maven3-artifact.jar';
const MAVEN_COMPARER = 'org.apache.maven.artifact.versioning.ComparableVersion';

function randomVersions() {
  const separator = fc.constantFrom('.', '.', '-', '');
  const numbers = ['0', '0', '1', '2', '10'];
  const words = ['a', 'b', 'alpha', 'RC', 'cr', 'M', 'SNAPSHOT', 'Final', 'ga', 'sp', 'jre', 'x'];
  const part = fc.tuple(separator, fc.constantFrom(...numbers, ...words));
  const version = fc.array(part, { maxLength: 4 }).map((parts) => `1${parts.flat().join('')}`);
  return fc.sample(version, { seed: 7, numRuns: 3000 });
}

/** A comparison as Maven prints it, such as `1 < 2`. */
function comparison(left: string, right: string) {
  const sign = ['<', '==', '>'][compareVersions(left, right) + 1];
  return `${left} ${sign} ${right}`;
}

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
  const versions = randomVersions();

  // Maven compares each argument with the next.
  const printed = execFileSync('java', ['-cp', MAVEN_ARTIFACT, MAVEN_COMPARER, ...versions], { encoding: 'utf8' });
  const theirs = Array.from(printed.matchAll(/^ +(\S+ (?:<|==|>) \S+)$/gm), (match) => match[1]);
  const ours = versions.slice(1).map((version, index) => comparison(versions[index]!, version));
  expect(ours).toEqual(theirs);
});

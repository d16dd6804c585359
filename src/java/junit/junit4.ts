// Runs JUnit 4 and JUnit 3 tests, and writes their report in the XML form that CI servers read.
import { join } from 'node:path';
import { FORBIDDEN_IN_XML } from '../../maven/xml.js';
import type { RunnerJob, TestCase, TestLaunch, TestResults } from './test-launch.js';

const REPORT_FILE = 'TEST-junit4.xml';

export function hasJUnit4({ available }: TestLaunch): boolean {
  return available.has('org/junit/runner/JUnitCore.class');
}

export async function runJUnit4(launch: TestLaunch, job: RunnerJob): Promise<TestResults> {
  const results = await launch.run(job);
  await launch.context.fs.writeFile(join(launch.resultsDir, REPORT_FILE), reportOf(results.cases));
  return results;
}

function reportOf(cases: readonly TestCase[]): string {
  const count = (wanted: TestCase['outcome']): number => cases.filter(({ outcome }) => outcome === wanted).length;
  const suite = {
    name: 'JUnit 4',
    tests: cases.length,
    skipped: count('skipped'),
    failures: count('failed'),
    errors: 0,
    time: cases.reduce((sum, { millis }) => sum + millis, 0) / 1000,
  };
  const lines = ['<?xml version="1.0" encoding="UTF-8"?>', `<testsuite ${attributes(suite)}>`, ...cases.map(elementOf)];
  return `${lines.join('\n')}\n</testsuite>\n`;
}

function elementOf({ className, name, outcome, millis, cause }: TestCase): string {
  const { type = '', message = '', trace = '' } = cause ?? {};
  const content = {
    passed: '',
    skipped: '<skipped/>',
    failed: `<failure ${attributes({ type, message })}>${escaped(trace, /[&<>\r]/g)}</failure>`,
  };
  const start = attributes({ name: name || className, classname: className, time: millis / 1000 });
  return `  <testcase ${start}>${content[outcome]}</testcase>`;
}

function attributes(values: Readonly<Record<string, string | number>>): string {
  const pairs = Object.entries(values).map(([name, value]) => `${name}="${escaped(String(value), /[&<>"\t\n\r]/g)}"`);
  return pairs.join(' ');
}

function escaped(text: string, special: RegExp): string {
  return text.replace(FORBIDDEN_IN_XML, '\uFFFD').replace(special, (character) => `&#${character.charCodeAt(0)};`);
}

// The results of tests as text.
import { titleOf, type TestCase, type TestResults } from './test-launch.js';

const FAILURES_SHOWN = 50;
const LONGEST_MESSAGE = 2000;

export function hasFailed({ cases, crashes }: TestResults): boolean {
  return crashes.length > 0 || cases.some(({ outcome }) => outcome === 'failed');
}

export function describeSuccess({ cases }: TestResults): string {
  const skipped = cases.filter(({ outcome }) => outcome === 'skipped').length;
  return `${countOfTests(cases.length)}, ${skipped > 0 ? `${skipped} skipped, ` : ''}no failures`;
}

/** Names each test that failed, with its message. `outputFile` is where the reader can find more. */
export function describeFailures({ cases, crashes }: TestResults, outputFile: string): string {
  const failures = cases.filter(({ outcome }) => outcome === 'failed');
  const subject = crashes.length > 0 ? 'The tests' : `${failures.length} of ${countOfTests(cases.length)}`;
  const lines = [`${subject} failed:`, ...crashes.map((crash) => indented(crash, '  '))];
  lines.push(...failures.slice(0, FAILURES_SHOWN).map(describeFailure));
  if (failures.length > FAILURES_SHOWN) lines.push(`  and ${failures.length - FAILURES_SHOWN} more`);
  lines.push(`The full output is in ${outputFile}.`);
  return lines.join('\n');
}

function countOfTests(total: number): string {
  return total === 1 ? '1 test' : `${total} tests`;
}

function describeFailure(failure: TestCase): string {
  const message = [failure.cause?.type, failure.cause?.message.trim()].filter(Boolean).join(': ');
  return `  ${titleOf(failure)}\n${indented(message, '    ')}`;
}

function indented(text: string, indent: string): string {
  return text.slice(0, LONGEST_MESSAGE).replace(/^/gm, indent);
}

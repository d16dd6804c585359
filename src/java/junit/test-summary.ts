// The results of tests as text.
import type { TestFailure, TestResults } from './test-launch.js';

const FAILURES_SHOWN = 50;
const LONGEST_MESSAGE = 2000;

export function countOfTests(total: number): string {
  return total === 1 ? '1 test' : `${total} tests`;
}

/** Names each test that failed, with its message. `outputFile` is where the reader can find more. */
export function describeFailures({ total, failures }: TestResults, outputFile: string): string {
  // A JVM that crashed is a failure, but no test.
  const subject = total >= failures.length ? `${failures.length} of ${countOfTests(total)}` : 'The tests';
  const lines = [`${subject} failed:`, ...failures.slice(0, FAILURES_SHOWN).map(describeFailure)];
  if (failures.length > FAILURES_SHOWN) lines.push(`  and ${failures.length - FAILURES_SHOWN} more`);
  lines.push(`The full output is in ${outputFile}.`);
  return lines.join('\n');
}

function describeFailure({ name, message }: TestFailure): string {
  const indented = message.slice(0, LONGEST_MESSAGE).replace(/^/gm, '    ');
  return `  ${name}\n${indented}`;
}

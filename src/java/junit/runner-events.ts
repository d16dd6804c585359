// Makes results of what runner/Events.java has written. What the JVM has printed serves only to explain a crash.
import { lastOutputIn } from '../../builtins/processes/process-failures.js';
import { titleOf, type TestCase, type TestResults } from './test-launch.js';

const LAST_LINES_SHOWN = 20;
const MOST_CAUSES_SHOWN = 8;
/** The first line of a stack trace, or of one of its causes. */
const EXCEPTION_LINE = /^(Caused by: |Exception in thread "|([\w$]+\.)+[\w$]*(Exception|Error)\b)/;

interface JvmExit {
  readonly exitCode: number;
  readonly lines: readonly string[];
}

/** `events` may break off in the middle of a line. */
export function resultsOf(events: string, exit: JvmExit): TestResults {
  const cases: TestCase[] = [];
  const running = new Set<string>();
  let crash: string | undefined;
  let hasFinished = false;

  for (const line of events.split('\n').slice(0, -1)) {
    const [kind, ...texts] = JSON.parse(line) as string[];
    const [className = '', name = ''] = texts;
    if (kind === 'started') running.add(titleOf({ className, name }));
    if (kind === 'ended') {
      running.delete(titleOf({ className, name }));
      cases.push(caseOf(texts));
    }
    if (kind === 'crashed') crash = texts[0];
    if (kind === 'finished') hasFinished = true;
  }

  const isExitExplained = exit.exitCode === 0 || cases.some(({ outcome }) => outcome === 'failed');
  if (hasFinished && isExitExplained && crash === undefined) return { cases, crashes: [] };

  const when = hasFinished ? 'although no test failed' : 'before the tests were done';
  const during = running.size > 0 ? `, while ${[...running].join(' and ')} ran` : '';
  const evidence = running.size > 0 && crash === undefined ? lastOutput(exit.lines) : causeIn(crash, exit.lines);
  return { cases, crashes: [`The JVM ended with exit code ${exit.exitCode} ${when}${during}.${evidence}`] };
}

function caseOf([className = '', name = '', outcome, millis, type, message = '', trace = '']: string[]): TestCase {
  const cause = type === undefined ? undefined : { type, message, trace };
  return { className, name, outcome: outcome as TestCase['outcome'], millis: Number(millis), cause };
}

/** A launcher that catches an exception prints it, and then pages of help. */
function causeIn(trace: string | undefined, output: readonly string[]): string {
  const [first, ...rest] = trace?.split(/\r?\n/) ?? [];
  const exceptions = first === undefined ? output.filter(isExceptionLine) : [first, ...rest.filter(isExceptionLine)];
  if (exceptions.length > 0) return `\n${[...new Set(exceptions)].slice(-MOST_CAUSES_SHOWN).join('\n')}`;

  const help = output.findIndex((line) => line.startsWith('Usage: '));
  return lastOutput(help < 0 ? output : output.slice(0, help));
}

function isExceptionLine(line: string): boolean {
  return EXCEPTION_LINE.test(line);
}

function lastOutput(lines: readonly string[]): string {
  const text = lines.slice(-LAST_LINES_SHOWN).join('\n').trim();
  return text && lastOutputIn([text]);
}

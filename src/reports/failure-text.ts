// A failure with what lies behind it: its causes, the parts of an AggregateError, and on request their stacks.
import { messageOf } from '../errors/describe.js';
import { SlipwayError } from '../errors/slipway-error.js';
import type { BuildFailure } from '../results/result.js';

const FRAME = /^\s+at /;
const MOST_ERRORS = 20;

/** All lines but the first are indented, so that no text within a message passes for the reporter's own. */
export function describeFailure({ message, error }: BuildFailure, { withStacks }: { withStacks: boolean }): string {
  const lines = [message];
  const seen = new Set<unknown>([error]);

  function describe(thrown: unknown): void {
    const { stack, cause, errors } = Object(thrown) as Partial<AggregateError>;
    if (withStacks && typeof stack === 'string') lines.push(...framesOf(stack));
    // The library's own messages say what their causes mean.
    if (!withStacks && thrown instanceof SlipwayError) return;

    for (const part of Array.isArray(errors) ? errors : []) add('Including', part);
    if (cause !== undefined) add('Caused by', cause);
  }

  function add(label: string, thrown: unknown): void {
    if (seen.has(thrown) || seen.size > MOST_ERRORS) return;
    seen.add(thrown);
    const text = messageOf(thrown);
    const isNews = !lines.some((line) => line.includes(text));
    if (isNews || withStacks) lines.push(`${label}: ${text || (thrown as Error).name}`);
    describe(thrown);
  }

  describe(error);
  return lines.join('\n').replace(/\r*\n|\r/g, '\n  ');
}

function framesOf(stack: string): string[] {
  const frames = stack.split('\n').filter((line) => FRAME.test(line));
  return frames.map((frame) => `  ${frame.trim()}`);
}

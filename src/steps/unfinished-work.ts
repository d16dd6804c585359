// Only a promise is awaited. Other things that an action may return stand for work that is still to be done.
import { isThenable } from '../checks/values.js';

type Members = Readonly<Record<string | symbol, unknown>>;

interface Kind {
  readonly test: (returned: Members) => boolean;
  readonly what: string;
  readonly advice: string;
}

const KINDS: readonly Kind[] = [
  {
    test: isOpenStream,
    what: 'a stream that has not ended',
    advice: 'Await it with finished() or pipeline() from node:stream/promises.',
  },
  {
    test: (child) => typeof child.kill === 'function' && child.exitCode === null && child.signalCode === null,
    what: 'a child process that is still running',
    advice: 'Use an Exec task or await its exit. If it is meant to go on, return nothing.',
  },
  {
    test: (returned) => ['Generator', 'AsyncGenerator'].includes(returned[Symbol.toStringTag] as string),
    what: 'a generator, whose body never ran',
    advice: 'Use an async function.',
  },
  {
    test: (returned) => typeof returned.subscribe === 'function' && typeof returned.pipe === 'function',
    what: 'an observable',
    advice: 'Turn it into a promise.',
  },
];

const LIST = {
  what: 'a list of work in progress',
  advice: 'Make each item a promise, and await them with Promise.all().',
};

/** What to tell the author of an action whose result is unfinished work; `undefined` for any other result. */
export function describeUnfinished(returned: unknown): string | undefined {
  try {
    const isListOfWork = Array.isArray(returned) && returned.some((item) => isThenable(item) || kindOf(item));
    const kind = isListOfWork ? LIST : kindOf(returned);
    return kind && `returned ${kind.what}. The run does not wait for that. ${kind.advice}`;
  } catch {
    // Some proxies, such as the result of an assertion, throw when they are asked for a member that they lack.
    return undefined;
  }
}

function kindOf(returned: unknown): Kind | undefined {
  if (typeof returned !== 'object' || returned === null) return undefined;
  return KINDS.find((kind) => kind.test(returned as Members));
}

function isOpenStream(stream: Members): boolean {
  if (typeof stream.pipe !== 'function' || typeof stream.on !== 'function') return false;
  const isStandardStream = stream.fd === 1 || stream.fd === 2;
  const hasEnded = stream.destroyed === true || (stream.writableFinished ?? stream.readableEnded) === true;
  return !isStandardStream && !hasEnded;
}

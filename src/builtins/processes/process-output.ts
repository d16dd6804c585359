// Turns what a program writes into lines, and hands those to a listener.
import { isThenable } from '../../checks/values.js';
import type { Logger } from '../../files/file-context.js';

/** Takes one line of a program's output, without its line end. If it is async, the task waits for it at its end. */
export type OutputListener = (line: string, stream: 'stdout' | 'stderr') => unknown;

interface LineReader {
  readonly write: (chunk: Uint8Array) => void;
  readonly end: () => void;
  readonly unfinished: () => string;
}

/** How much of the output a failure's message repeats, for whoever has no reporter. */
const TAIL = { lines: 20, width: 500 };

/** Output with no line end in it is passed on at this length, so that it cannot fill the memory. */
const LONGEST_LINE = 2 ** 20;

export function loggingTo(logger: Logger): OutputListener {
  return (line, stream) => (stream === 'stdout' ? logger.quiet(line) : logger.error(line));
}

/** The output of one run of a program. */
export class ProcessOutput {
  readonly stdout = lineReader((line) => this.#add(line, 'stdout'));
  readonly stderr = lineReader((line) => this.#add(line, 'stderr'));

  readonly #tail: string[] = [];
  readonly #listener: OutputListener;
  #pending: Promise<unknown> = Promise.resolve();

  constructor(listener: OutputListener) {
    this.#listener = listener;
  }

  /** Passes on last lines that have no line end. */
  end(): void {
    this.stdout.end();
    this.stderr.end();
  }

  /** Those of both streams, with any that has not ended yet. */
  lastLines(): string[] {
    const unfinished = [this.stdout, this.stderr].map((stream) => stream.unfinished().slice(0, TAIL.width));
    return [...this.#tail, ...unfinished.filter(Boolean)];
  }

  /** Waits for an async listener, and fails if it did. */
  heard(): Promise<unknown> {
    return this.#pending;
  }

  #add(line: string, stream: 'stdout' | 'stderr'): void {
    this.#tail.push(line.slice(0, TAIL.width));
    if (this.#tail.length > TAIL.lines) this.#tail.shift();

    const listener = this.#listener;
    const result = listener(line, stream);
    if (!isThenable(result)) return;
    this.#pending = Promise.all([this.#pending, result]).then(() => undefined);
    // A failure waits for `heard`, and until then must not count as an unhandled rejection.
    this.#pending.catch(() => undefined);
  }
}

function lineReader(onLine: (line: string) => void): LineReader {
  const decoder = new TextDecoder();
  let unfinished = '';
  const flush = (): void => {
    const line = unfinished;
    unfinished = '';
    if (line !== '') onLine(line);
  };
  return {
    write(chunk) {
      const lines = (unfinished + decoder.decode(chunk, { stream: true })).split(/\r?\n/);
      unfinished = lines.pop()!;
      for (const line of lines) onLine(line);
      if (unfinished.length >= LONGEST_LINE) flush();
    },
    end() {
      unfinished += decoder.decode();
      flush();
    },
    unfinished: () => unfinished,
  };
}

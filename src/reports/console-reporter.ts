import type { Adapters } from '../adapters/adapters.js';
import type { Terminal } from '../adapters/environment.js';
import { completeAdapters } from '../adapters/node/adapters.js';
import { checkOptions, invalidSetting } from '../checks/values.js';
import type { LogLevel } from '../files/file-context.js';
import { checkAdapters } from '../adapters/check-adapters.js';
import type { BuildEvent } from '../results/events.js';
import { LEVELS, RunDisplay } from './run-display.js';

/** The settings of {@link consoleReporter}. */
export interface ConsoleReporterOptions {
  /** The least level of message to show; `'lifecycle'` by default. `'info'` also says why each task ran. */
  readonly level?: LogLevel;
  /** Where to print; by default the standard output. */
  readonly terminal?: Terminal;
  /** Replaces the clock, or the environment with its `NO_COLOR`, `TERM` and default terminal. */
  readonly adapters?: Partial<Adapters>;
}

/**
 * Makes a listener that prints runs: live progress on a terminal, plain lines elsewhere, and a summary.
 * The messages of tasks that run at once are kept apart. It serves one run at a time.
 *
 * @example
 * ```ts
 * await project.run(['build'], { onEvent: consoleReporter() });
 * ```
 */
export function consoleReporter(options: ConsoleReporterOptions = {}): (event: BuildEvent) => void {
  checkOptions('consoleReporter', options, ['level', 'terminal', 'adapters']);
  const { clock, environment } = completeAdapters(checkAdapters(options.adapters));
  const { level = 'lifecycle', terminal = environment.terminal } = options;
  if (!LEVELS.includes(level)) throw invalidSetting('level', `one of ${LEVELS.join(', ')}`, level);
  if (typeof terminal?.write !== 'function') {
    throw invalidSetting('terminal', 'something with a write method, such as process.stderr', terminal);
  }

  let display: RunDisplay | undefined;
  return (event) => {
    if (typeof event?.type !== 'string') throw invalidSetting('The argument to a reporter', 'an event of a run', event);
    if (event.type === 'run-started') {
      const isLive = terminal.isTTY === true && environment.variables.TERM !== 'dumb';
      const hasColor = isLive && !environment.variables.NO_COLOR;
      display = new RunDisplay({ terminal, clock, level, isLive, hasColor }, event.tasks.length);
    } else {
      display?.show(event);
    }
  };
}

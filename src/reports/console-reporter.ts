import type { Adapters } from '../adapters/adapters.js';
import type { Terminal } from '../adapters/environment.js';
import { completeAdapters } from '../adapters/node/adapters.js';
import { checkChoice, checkOptions, invalidSetting } from '../checks/values.js';
import type { LogLevel } from '../files/file-context.js';
import { checkAdapters } from '../adapters/check-adapters.js';
import type { BuildEvent } from '../results/events.js';
import { Palette, wantsColor } from './palette.js';
import { LEVELS, RunDisplay } from './run-display.js';
import { Screen } from './screen.js';

/** The settings of {@link consoleReporter}. */
export interface ConsoleReporterOptions {
  /**
   * The least level of message to show; `'lifecycle'` by default. `'info'` also says why each task ran, and `'debug'`
   * shows the stack of each failure.
   */
  readonly level?: LogLevel;
  /**
   * How to keep apart the tasks that run at once. `'grouped'`, the default, prints their lines in blocks below their
   * names. `'prefixed'` prints each line at once, after its task's path.
   */
  readonly output?: 'grouped' | 'prefixed';
  /** Where to print; by default the standard output. */
  readonly terminal?: Terminal;
  /** Replaces the clock, or the environment with its `NO_COLOR`, `FORCE_COLOR`, `TERM` and default terminal. */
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
  checkOptions('consoleReporter', options, ['level', 'output', 'terminal', 'adapters']);
  const { clock, environment } = completeAdapters(checkAdapters(options.adapters));
  const { level = 'lifecycle', output = 'grouped', terminal = environment.terminal } = options;
  if (!LEVELS.includes(level)) throw invalidSetting('level', `one of ${LEVELS.join(', ')}`, level);
  checkChoice('output', output, ['grouped', 'prefixed']);
  if (typeof terminal?.write !== 'function') {
    throw invalidSetting('terminal', 'something with a write method, such as process.stderr', terminal);
  }

  const screen = new Screen(terminal, clock);
  let display: RunDisplay | undefined;
  return (event) => {
    if (typeof event?.type !== 'string') throw invalidSetting('The argument to a reporter', 'an event of a run', event);
    if (event.type === 'run-started') {
      const isLive = terminal.isTTY === true && environment.variables.TERM !== 'dumb';
      const palette = new Palette(wantsColor(environment.variables, isLive));
      display = new RunDisplay({ screen, clock, palette, level, output, isLive }, event.tasks.length);
    } else {
      display?.show(event);
    }
  };
}

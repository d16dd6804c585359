// Prints one run. One task at a time has the floor; the messages of the others wait until they get it, or end.
import type { Clock } from '../adapters/clock.js';
import type { Terminal } from '../adapters/environment.js';
import type { LogLevel } from '../files/file-context.js';
import type { BuildEvent } from '../results/events.js';
import type { BuildResult, TaskResult } from '../results/result.js';
import type { Task } from '../tasks/task.js';
import { StatusLine } from './status-line.js';
import { countsOf, verdictOf } from './summary.js';
import { joinLines, oneLine } from './text.js';

export const LEVELS: readonly LogLevel[] = ['debug', 'info', 'lifecycle', 'warn', 'quiet', 'error'];

const MOST_TASKS_SHOWN = 20;
const BAR_WIDTH = 10;
/** A task with this many waiting messages prints them as a block, so that they do not pile up behind a server. */
const MOST_WAITING = 5000;
const COLORS = { bold: 1, red: 31, green: 32, yellow: 33 };

interface Settings {
  readonly terminal: Terminal;
  readonly clock: Clock;
  readonly level: LogLevel;
  readonly isLive: boolean;
  readonly hasColor: boolean;
}

export class RunDisplay {
  readonly #running = new Map<Task, { waiting: string[]; percent: string; doing: string }>();
  readonly #status: StatusLine | undefined;
  #speaker: Task | undefined;
  /** The task whose heading was printed last. */
  #headed: Task | undefined;
  #ended = 0;

  constructor(
    private readonly settings: Settings,
    private readonly total: number,
  ) {
    if (settings.isLive && this.#shows('lifecycle')) {
      this.#status = new StatusLine(settings.terminal, settings.clock, () => this.#statusVersions());
    }
  }

  show(event: Exclude<BuildEvent, { type: 'run-started' }>): void {
    if (event.type === 'run-finished') return this.#summarise(event.result);
    if (event.type === 'task-started') this.#running.set(event.task, { waiting: [], percent: '', doing: '' });
    const running = this.#running.get(event.task);
    if (!running) return;
    if (event.type === 'task-finished') {
      this.#finish(event.result);
    } else if (event.type === 'progress') {
      Object.assign(running, {
        percent: event.total ? ` ${Math.floor((100 * (event.done ?? 0)) / event.total)}%` : '',
        doing: ` ${oneLine(event.message)}`,
      });
    } else if (event.type === 'log' && this.#shows(event.level)) {
      const text = event.message.replace(/\r?\n$/, '');
      running.waiting.push(
        event.level === 'error'
          ? this.#paint('red', text)
          : event.level === 'warn'
            ? this.#paint('yellow', text)
            : text,
      );
      if ((this.#speaker ??= event.task) === event.task || running.waiting.length >= MOST_WAITING) {
        this.#flush(event.task);
      }
    }
    this.#status?.update();
  }

  #finish({ task, outcome, reasons }: TaskResult): void {
    const { waiting } = this.#running.get(task)!;
    if (this.#shows('info')) waiting.push(...reasons.map((reason) => `  ${reason}`));
    const suffix = outcome === 'EXECUTED' ? '' : ` ${this.#paint(outcome === 'FAILED' ? 'red' : 'yellow', outcome)}`;
    const isNews = outcome === 'FAILED' || (!this.#status && (suffix !== '' || this.#headed !== task));
    if (waiting.length > 0 || isNews) this.#flush(task, suffix);
    this.#running.delete(task);
    this.#ended++;
    if (this.#speaker !== task) return;
    this.#speaker = [...this.#running].find(([, other]) => other.waiting.length > 0)?.[0];
    if (this.#speaker) this.#flush(this.#speaker);
  }

  #flush(task: Task, suffix = ''): void {
    const lines = this.#running.get(task)!.waiting.splice(0);
    if ((this.#headed !== task || suffix !== '') && this.#shows('lifecycle')) {
      lines.unshift(this.#paint('bold', `> Task ${task.path}`) + suffix);
    }
    this.#headed = task;
    if (this.#status) this.#status.print(joinLines(lines));
    else if (lines.length > 0) this.settings.terminal.write(joinLines(lines));
  }

  #summarise(result: BuildResult): void {
    this.#status?.close();
    if (result.success && !this.#shows('lifecycle')) return;
    const failures = result.failures.flatMap((failure) => ['', this.#paint('red', failure.message)]);
    this.settings.terminal.write(
      joinLines([...failures, '', this.#paint(result.success ? 'green' : 'red', verdictOf(result)), countsOf(result)]),
    );
  }

  /** With what each task is doing and, if several must share the line, without. */
  #statusVersions(): string[] {
    const bar = `[${'='.repeat(Math.floor((BAR_WIDTH * this.#ended) / this.total)).padEnd(BAR_WIDTH)}] ${this.#ended}/${this.total}`;
    const running = [...this.#running].slice(0, MOST_TASKS_SHOWN);
    const line = (isFull: boolean): string =>
      bar + running.map(([task, { percent, doing }]) => ` > ${task.path}${percent}${isFull ? doing : ''}`).join('');
    return running.length > 1 ? [line(true), line(false)] : [line(true)];
  }

  #shows(level: LogLevel): boolean {
    return LEVELS.indexOf(level) >= LEVELS.indexOf(this.settings.level);
  }

  #paint(color: keyof typeof COLORS, text: string): string {
    return this.settings.hasColor ? `\x1b[${COLORS[color]}m${text}\x1b[0m` : text;
  }
}

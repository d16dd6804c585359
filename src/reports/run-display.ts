// Prints one run. One task at a time has the floor; the messages of the others wait until they get it, or end.
import type { Clock } from '../adapters/clock.js';
import type { Terminal } from '../adapters/environment.js';
import type { LogLevel } from '../files/file-context.js';
import type { BuildEvent } from '../results/events.js';
import type { BuildResult, TaskOutcome, TaskResult } from '../results/result.js';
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
const LEVEL_COLORS: Partial<Record<LogLevel, keyof typeof COLORS>> = { warn: 'yellow', error: 'red' };

interface Settings {
  readonly terminal: Terminal;
  readonly clock: Clock;
  readonly level: LogLevel;
  readonly isLive: boolean;
  readonly hasColor: boolean;
}

interface RunningTask {
  /** The lines that have not been printed yet. */
  readonly waiting: string[];
  /** Its progress, as it reads in the status line. Each is empty, or starts with a space. */
  percent: string;
  doing: string;
}

type EventOf<Type> = Extract<BuildEvent, { type: Type }>;

export class RunDisplay {
  readonly #running = new Map<Task, RunningTask>();
  readonly #status: StatusLine | undefined;
  /** The task that has the floor. */
  #speaker: Task | undefined;
  /** The task whose heading was printed last. */
  #headed: Task | undefined;
  #finishedCount = 0;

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

    if (event.type === 'task-finished') this.#finish(running, event.result);
    else if (event.type === 'progress') noteProgress(running, event);
    else if (event.type === 'log') this.#log(running, event);
    this.#status?.update();
  }

  #log({ waiting }: RunningTask, { task, level, message }: EventOf<'log'>): void {
    if (!this.#shows(level)) return;
    const text = message.replace(/\r?\n$/, '');
    const color = LEVEL_COLORS[level];
    waiting.push(color ? this.#paint(color, text) : text);

    this.#speaker ??= task;
    if (this.#speaker === task || waiting.length >= MOST_WAITING) this.#flush(task);
  }

  #finish({ waiting }: RunningTask, { task, outcome, reasons }: TaskResult): void {
    if (this.#shows('info')) waiting.push(...reasons.map((reason) => `  ${reason}`));
    if (waiting.length > 0 || this.#isNews(task, outcome)) this.#flush(task, this.#suffixFor(outcome));

    this.#running.delete(task);
    this.#finishedCount++;
    if (this.#speaker === task) this.#passTheFloor();
  }

  /** Whether a task's end is worth a heading. A status line has shown it already, unless it is a failure. */
  #isNews(task: Task, outcome: TaskOutcome): boolean {
    if (outcome === 'FAILED') return true;
    if (this.#status) return false;
    return outcome !== 'EXECUTED' || this.#headed !== task;
  }

  #suffixFor(outcome: TaskOutcome): string {
    if (outcome === 'EXECUTED') return '';
    return ` ${this.#paint(outcome === 'FAILED' ? 'red' : 'yellow', outcome)}`;
  }

  #passTheFloor(): void {
    const [next] = [...this.#running].find(([, { waiting }]) => waiting.length > 0) ?? [];
    this.#speaker = next;
    if (next) this.#flush(next);
  }

  #flush(task: Task, suffix = ''): void {
    const lines = this.#running.get(task)!.waiting.splice(0);
    const needsHeading = this.#headed !== task || suffix !== '';
    if (needsHeading && this.#shows('lifecycle')) lines.unshift(this.#paint('bold', `> Task ${task.path}`) + suffix);
    this.#headed = task;

    if (this.#status) this.#status.print(joinLines(lines));
    else if (lines.length > 0) this.settings.terminal.write(joinLines(lines));
  }

  #summarise(result: BuildResult): void {
    this.#status?.close();
    if (result.success && !this.#shows('lifecycle')) return;
    const failures = result.failures.flatMap((failure) => ['', this.#paint('red', failure.message)]);
    const verdict = this.#paint(result.success ? 'green' : 'red', verdictOf(result));
    this.settings.terminal.write(joinLines([...failures, '', verdict, countsOf(result)]));
  }

  /** The status line with what each task is doing and, if several must share it, without. */
  #statusVersions(): string[] {
    const bar = progressBar(this.#finishedCount, this.total);
    const running = [...this.#running].slice(0, MOST_TASKS_SHOWN);
    const full = bar + running.map(([task, { percent, doing }]) => ` > ${task.path}${percent}${doing}`).join('');
    if (running.length <= 1) return [full];
    const brief = bar + running.map(([task, { percent }]) => ` > ${task.path}${percent}`).join('');
    return [full, brief];
  }

  #shows(level: LogLevel): boolean {
    return LEVELS.indexOf(level) >= LEVELS.indexOf(this.settings.level);
  }

  #paint(color: keyof typeof COLORS, text: string): string {
    return this.settings.hasColor ? `\x1b[${COLORS[color]}m${text}\x1b[0m` : text;
  }
}

function noteProgress(running: RunningTask, { message, done, total }: EventOf<'progress'>): void {
  running.percent = total ? ` ${Math.floor((100 * (done ?? 0)) / total)}%` : '';
  running.doing = ` ${oneLine(message)}`;
}

function progressBar(done: number, total: number): string {
  const filled = '='.repeat(Math.floor((BAR_WIDTH * done) / total));
  return `[${filled.padEnd(BAR_WIDTH)}] ${done}/${total}`;
}

// Prints one run: what its tasks say, how far they have come, and how it ended.
import type { Clock } from '../adapters/clock.js';
import type { LogLevel } from '../files/file-context.js';
import type { BuildEvent } from '../results/events.js';
import { failuresBesideCancellation, type BuildResult, type TaskResult } from '../results/result.js';
import type { Task } from '../tasks/task.js';
import { describeFailure } from './failure-text.js';
import type { Color, Palette } from './palette.js';
import type { Screen } from './screen.js';
import { countsOf, endingOf, verdictOf } from './summary.js';
import { GroupedOutput, PrefixedOutput, type TaskOutput } from './task-output.js';
import { oneLine } from './text.js';

export const LEVELS: readonly LogLevel[] = ['debug', 'info', 'lifecycle', 'warn', 'quiet', 'error'];

const MOST_TASKS_SHOWN = 20;
const BAR_WIDTH = 10;
/** Without a status line, a task is named once it has run for this long. */
const SLOW_MS = 1000;
const LEVEL_COLORS: Partial<Record<LogLevel, Color>> = { warn: 'yellow', error: 'red' };

interface Settings {
  readonly screen: Screen;
  readonly clock: Clock;
  readonly palette: Palette;
  readonly level: LogLevel;
  readonly output: 'grouped' | 'prefixed';
  readonly isLive: boolean;
}

/** A task's progress, as it reads in the status line. Each part is empty, or starts with a space. */
interface Progress {
  readonly percent: string;
  readonly doing: string;
}

type EventOf<Type> = Extract<BuildEvent, { type: Type }>;

export class RunDisplay {
  readonly #output: TaskOutput;
  readonly #hasStatus: boolean;
  readonly #running = new Set<Task>();
  /** That of the running tasks, and of the services that the run waits for. */
  readonly #progress = new Map<Task, Progress>();
  /** Each cancels the timer that would name a slow task. */
  readonly #unnamed = new Map<Task, () => void>();
  #finishedCount = 0;

  constructor(
    private readonly settings: Settings,
    private readonly total: number,
  ) {
    const setup = { ...settings, showsHeadings: this.#shows('lifecycle') };
    this.#output = settings.output === 'prefixed' ? new PrefixedOutput(setup) : new GroupedOutput(setup);
    this.#hasStatus = settings.isLive && this.#shows('lifecycle');
    if (this.#hasStatus) settings.screen.setStatus(() => this.#statusVersions());
  }

  show(event: Exclude<BuildEvent, { type: 'run-started' }>): void {
    if (event.type === 'run-finished') return this.#summarise(event.result);
    if (event.type === 'task-started') this.#start(event.task);
    else if (event.type === 'task-finished') this.#finish(event.result);
    else if (event.type === 'progress') this.#noteProgress(event);
    else if (event.type === 'log') this.#log(event);
    this.settings.screen.updateStatus();
  }

  #start(task: Task): void {
    this.#running.add(task);
    this.#progress.set(task, { percent: '', doing: '' });
    if (this.#hasStatus || !this.#shows('lifecycle')) return;
    this.#unnamed.set(
      task,
      this.settings.clock.setTimer(SLOW_MS, () => this.#output.name(task)),
    );
  }

  #log({ task, level, message }: EventOf<'log'>): void {
    if (!this.#shows(level)) return;
    this.#cancelNaming(task);
    this.#output.add(task, this.settings.palette.linesOf(message, LEVEL_COLORS[level]), this.#running.has(task));
  }

  #noteProgress({ task, message, done, total, terminal }: EventOf<'progress'>): void {
    if (terminal === undefined) {
      const percent = total ? ` ${Math.floor((100 * (done ?? 0)) / total)}%` : '';
      this.#progress.set(task, { percent, doing: ` ${oneLine(message)}` });
      return;
    }
    if (terminal !== 'released') {
      this.#cancelNaming(task);
      this.#output.name(task);
    }
    this.settings.screen.noteUse(task, terminal);
  }

  #finish(result: TaskResult): void {
    const { task, reasons } = result;
    if (!this.#running.delete(task)) return;
    this.#cancelNaming(task);

    const lines = this.#shows('info') ? reasons.map((reason) => `  ${oneLine(reason)}`) : [];
    const isNews = this.#isNews(result) || lines.length > 0;
    this.#output.finish(task, lines, isNews ? this.#suffixFor(result) : undefined);
    this.#progress.delete(task);
    this.#finishedCount++;
  }

  #cancelNaming(task: Task): void {
    this.#unnamed.get(task)?.();
    this.#unnamed.delete(task);
  }

  /** Whether a task's end is worth a heading. A status line has shown it already, unless it is a failure. */
  #isNews({ task, outcome }: TaskResult): boolean {
    if (outcome === 'FAILED') return true;
    if (this.#hasStatus) return false;
    return outcome !== 'EXECUTED' || !this.#output.hasNamed(task);
  }

  #suffixFor(result: TaskResult): string {
    const ending = endingOf(result);
    if (ending === 'EXECUTED') return '';
    return ` ${this.settings.palette.paint(ending === 'FAILED' ? 'red' : 'yellow', ending)}`;
  }

  #summarise(result: BuildResult): void {
    const { screen, palette } = this.settings;
    this.#output.close();
    screen.setStatus(undefined);
    if (result.success && !this.#shows('lifecycle')) return;

    const withStacks = this.#shows('debug');
    const failures = withStacks ? result.failures : failuresBesideCancellation(result);
    const texts = failures.map((failure) => describeFailure(failure, { withStacks }));
    const verdict = palette.paint(colorOf(result), verdictOf(result));
    screen.print([...texts.flatMap((text) => ['', ...palette.linesOf(text, 'red')]), '', verdict, countsOf(result)]);
  }

  /** The status line with what each task is doing and, if several must share it, without. */
  #statusVersions(): string[] {
    const bar = progressBar(this.#finishedCount, this.total);
    const running = [...this.#progress].slice(0, MOST_TASKS_SHOWN);
    const full = bar + running.map(([task, { percent, doing }]) => ` > ${task.path}${percent}${doing}`).join('');
    if (running.length <= 1) return [full];
    const brief = bar + running.map(([task, { percent }]) => ` > ${task.path}${percent}`).join('');
    return [full, brief];
  }

  #shows(level: LogLevel): boolean {
    return LEVELS.indexOf(level) >= LEVELS.indexOf(this.settings.level);
  }
}

function colorOf({ success, cancelled }: BuildResult): Color {
  if (success) return 'green';
  return cancelled ? 'yellow' : 'red';
}

function progressBar(done: number, total: number): string {
  const filled = '='.repeat(Math.floor((BAR_WIDTH * done) / total));
  return `[${filled.padEnd(BAR_WIDTH)}] ${done}/${total}`;
}

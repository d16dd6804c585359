// Two ways to show which task a line is from.
import type { Clock } from '../adapters/clock.js';
import type { Task } from '../tasks/task.js';
import type { Palette } from './palette.js';
import type { Screen } from './screen.js';

/** How long lines may wait for the task that has the floor. That may be a server, which never gives it up. */
const LONGEST_WAIT_MS = 1000;
const MOST_WAITING = 5000;

export interface TaskOutput {
  /** `isRunning` is false for a service that has outlived its task. */
  add(task: Task, lines: readonly string[], isRunning: boolean): void;
  /** Whether the reader has been told of the task, and need not be again when it succeeds. */
  hasNamed(task: Task): boolean;
  /** Prints the task's heading, unless it has just done so. */
  name(task: Task): void;
  /** Prints a task's last lines. With a `suffix`, even an empty one, the task is named in any case. */
  finish(task: Task, lines: readonly string[], suffix: string | undefined): void;
  /** Prints whatever still waits. */
  close(): void;
}

export interface OutputSetup {
  readonly screen: Screen;
  readonly clock: Clock;
  readonly palette: Palette;
  readonly showsHeadings: boolean;
}

/** One task at a time has the floor. The lines of the others wait, and are printed in blocks below their headings. */
export class GroupedOutput implements TaskOutput {
  readonly #waiting = new Map<Task, { lines: string[]; isRunning: boolean }>();
  #speaker: Task | undefined;
  /** The task whose heading was printed last. */
  #headed: Task | undefined;
  #cancelTimer: (() => void) | undefined;

  constructor(private readonly setup: OutputSetup) {}

  add(task: Task, lines: readonly string[], isRunning: boolean): void {
    const waiting = this.#waiting.get(task)?.lines ?? [];
    for (const line of lines) waiting.push(line);
    this.#waiting.set(task, { lines: waiting, isRunning });

    if (isRunning) this.#speaker ??= task;
    if ((this.#speaker ?? task) === task || waiting.length >= MOST_WAITING) this.#flush(task);
    else this.#cancelTimer ??= this.setup.clock.setTimer(LONGEST_WAIT_MS, () => this.#flushAll());
  }

  hasNamed(task: Task): boolean {
    return this.#headed === task;
  }

  name(task: Task): void {
    this.#flush(task);
  }

  finish(task: Task, lines: readonly string[], suffix: string | undefined): void {
    if (this.#waiting.has(task) || lines.length > 0 || suffix !== undefined) this.#flush(task, lines, suffix);
    if (this.#speaker !== task) return;

    [this.#speaker] = [...this.#waiting].find(([, { isRunning }]) => isRunning) ?? [];
    if (this.#speaker) this.#flush(this.#speaker);
    else this.#flushAll();
  }

  close(): void {
    this.#flushAll();
    this.#headed = undefined;
  }

  #flushAll(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
    for (const task of this.#waiting.keys()) this.#flush(task);
  }

  #flush(task: Task, more: readonly string[] = [], suffix = ''): void {
    const heading = this.#headed !== task || suffix !== '' ? headingOf(this.setup, task, suffix) : [];
    const waiting = this.#waiting.get(task)?.lines ?? [];
    this.#waiting.delete(task);
    this.#headed = task;
    this.setup.screen.print([...heading, ...waiting, ...more]);
  }
}

/** Every line is printed at once, after the path of its task. */
export class PrefixedOutput implements TaskOutput {
  readonly #named = new WeakSet<Task>();

  constructor(private readonly setup: OutputSetup) {}

  add(task: Task, lines: readonly string[]): void {
    const prefix = this.setup.palette.paint('bold', `[${task.path}]`);
    this.#named.add(task);
    this.setup.screen.print(lines.map((line) => `${prefix} ${line}`));
  }

  hasNamed(task: Task): boolean {
    return this.#named.has(task);
  }

  name(task: Task, suffix = ''): void {
    this.#named.add(task);
    this.setup.screen.print(headingOf(this.setup, task, suffix));
  }

  finish(task: Task, lines: readonly string[], suffix: string | undefined): void {
    if (suffix !== undefined) this.name(task, suffix);
    if (lines.length > 0) this.add(task, lines);
  }

  close(): void {}
}

function headingOf({ palette, showsHeadings }: OutputSetup, task: Task, suffix: string): string[] {
  return showsHeadings ? [palette.paint('bold', `> Task ${task.path}`) + suffix] : [];
}

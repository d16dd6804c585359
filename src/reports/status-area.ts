// The lines at the bottom of a terminal that are redrawn while a run goes on.
import type { Clock } from '../adapters/clock.js';
import type { Terminal } from '../adapters/environment.js';

const REDRAW_MS = 80;

export class StatusArea {
  #height = 0;
  #drawnAt = -Infinity;
  #cancelTimer: (() => void) | undefined;

  constructor(private readonly terminal: Terminal, private readonly clock: Clock, private readonly lines: () => readonly string[]) {}

  /** Prints text that stays, above the area. */
  print(text: string): void {
    this.terminal.write(this.#erase() + text);
    this.update();
  }

  /** Redraws now, or soon if it has just done so. */
  update(): void {
    const wait = this.#drawnAt + REDRAW_MS - this.clock.now();
    if (wait <= 0) this.#draw();
    else this.#cancelTimer ??= this.clock.setTimer(wait, () => this.#draw());
  }

  close(): void {
    this.#cancelTimer?.();
    this.terminal.write(this.#erase());
  }

  #draw(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
    const lines = this.lines().map((line) => fit(line, (this.terminal.columns || 80) - 1));
    this.terminal.write(this.#erase() + lines.map((line) => `${line}\n`).join(''));
    this.#height = lines.length;
    this.#drawnAt = this.clock.now();
  }

  #erase(): string {
    const height = this.#height;
    this.#height = 0;
    return height === 0 ? '' : `\x1b[${height}A\x1b[J`;
  }
}

/** A line that wrapped could not be erased. Characters that may be wide count twice. */
function fit(line: string, columns: number): string {
  let width = 0;
  return [...line].filter((character) => (width += character >= '\u1100' ? 2 : 1) <= columns).join('');
}

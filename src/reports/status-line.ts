// The last line of a terminal, which is redrawn while a run goes on. It is one line and the cursor stays in it,
// because moving up to redraw several would erase what an action or a child process has printed by itself.
import type { Clock } from '../adapters/clock.js';
import type { Terminal } from '../adapters/environment.js';

const REDRAW_MS = 80;
const DEFAULT_COLUMNS = 80;
const FIRST_WIDE_CHARACTER = '\u1100';
const ERASE = '\r\x1b[K';
/** Fills the last column, so that what others print starts on the next line. */
const TO_MARGIN = '\x1b[999C ';

export class StatusLine {
  #isShown = false;
  #drawnAt = -Infinity;
  #cancelTimer: (() => void) | undefined;

  /** `versions` gives the text at several lengths, longest first. */
  constructor(
    private readonly terminal: Terminal,
    private readonly clock: Clock,
    private readonly versions: () => readonly string[],
  ) {}

  /** Prints text that stays, above the line. */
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
    if (this.#isShown) this.terminal.write(this.#erase());
  }

  #draw(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
    const columns = (this.terminal.columns || DEFAULT_COLUMNS) - 1;
    const versions = this.versions();
    const line = versions.find((text) => fit(text, columns) === text) ?? fit(versions.at(-1)!, columns);
    this.terminal.write(this.#erase() + line + TO_MARGIN);
    this.#isShown = true;
    this.#drawnAt = this.clock.now();
  }

  #erase(): string {
    const wasShown = this.#isShown;
    this.#isShown = false;
    return wasShown ? ERASE : '';
  }
}

/** A line that wrapped could not be erased. Characters that may be wide count twice. */
function fit(line: string, columns: number): string {
  let fitting = '';
  let width = 0;
  for (const character of line) {
    width += character >= FIRST_WIDE_CHARACTER ? 2 : 1;
    if (width > columns) break;
    fitting += character;
  }
  return fitting;
}

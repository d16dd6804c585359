// The terminal of a reporter: text that stays, a status line below it, and the programs that borrow it.
import type { Clock } from '../adapters/clock.js';
import type { Terminal } from '../adapters/environment.js';
import type { TerminalUse } from '../results/events.js';
import type { Task } from '../tasks/task.js';
import { StatusLine } from './status-line.js';
import { joinLines } from './text.js';

export class Screen {
  /** In a watch, a service may stay here from one run to the next. */
  readonly #borrowers: { task: Task; use: TerminalUse }[] = [];
  #heldBack = '';
  #statusVersions: (() => readonly string[]) | undefined;
  #status: StatusLine | undefined;

  constructor(
    private readonly terminal: Terminal,
    private readonly clock: Clock,
  ) {}

  print(lines: readonly string[]): void {
    const text = joinLines(lines);
    if (this.#isTaken) this.#heldBack += text;
    else if (this.#status) this.#status.print(text);
    else if (text !== '') this.terminal.write(text);
  }

  /** `versions` gives the text at several lengths, longest first. Without it there is no status line. */
  setStatus(versions: (() => readonly string[]) | undefined): void {
    this.#statusVersions = versions;
    this.#resetStatus();
  }

  updateStatus(): void {
    this.#status?.update();
  }

  /** While a program has the terminal, nothing is erased. Nothing is printed either, unless the program shares it. */
  noteUse(task: Task, use: TerminalUse): void {
    if (!this.terminal.isTTY) return;
    if (use === 'released') this.#takeBackFrom(task);
    else this.#borrowers.push({ task, use });
    this.#resetStatus();
  }

  get #isTaken(): boolean {
    return this.#borrowers.some(({ use }) => use === 'taken');
  }

  #takeBackFrom(task: Task): void {
    const index = this.#borrowers.findIndex((borrower) => borrower.task === task);
    if (index < 0) return;
    this.#borrowers.splice(index, 1);
    if (this.#isTaken) return;

    // The program's last line may lack its end, and the status line would then erase it.
    this.terminal.write(`\n${this.#heldBack}`);
    this.#heldBack = '';
  }

  #resetStatus(): void {
    const versions = this.#borrowers.length === 0 ? this.#statusVersions : undefined;
    this.#status?.close();
    this.#status = versions && new StatusLine(this.terminal, this.clock, versions);
  }
}

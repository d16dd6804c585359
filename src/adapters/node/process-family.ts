// A program with all that it starts. A process group would not get the terminal's Ctrl-C, so the members are known by
// their parents, and by a variable that they inherit and keep when their parent has gone.
import type { ChildProcess } from 'node:child_process';
import { uniqueToken } from '../../bytes/digest.js';
import { attempt } from './attempt.js';
import { isWindows } from './platform.js';
import { listProcesses, listProcessesNow, type LiveProcess } from './process-table.js';

const MARK = 'SLIPWAY_PROGRAM';

/** How long a program has to clean up after SIGTERM, and how long to wait after SIGKILL. */
const GRACE_MS = 2000;
const POLL_MS = 20;

type Variables = Readonly<Record<string, string | undefined>>;

/** The families that must end with the host. They share one listener, which is there only while any of them runs. */
const running = new Set<ProcessFamily>();

export class ProcessFamily {
  readonly child: ChildProcess;
  readonly #token = uniqueToken();
  #members = new Set<number>();
  /** The processes whose variables have been read, and lack the mark. */
  readonly #strangers = new Set<number>();
  #ending: Promise<void> | undefined;

  /** `start` is given the variables to add. The host may be the program of another build, whose mark is kept. */
  constructor(start: (mark: Variables) => ChildProcess) {
    this.child = start({ [MARK]: [process.env[MARK], this.#token].filter(Boolean).join(',') });
    if (running.size === 0) process.on('exit', endWithHost);
    running.add(this);
  }

  /** From now on, what is left of the family may outlive the host. */
  release(): void {
    running.delete(this);
    if (running.size === 0) process.off('exit', endWithHost);
  }

  end(): Promise<void> {
    this.#ending ??= this.#end();
    return this.#ending;
  }

  /** The program's own id, while no other process can have it. */
  get livePid(): number | undefined {
    const { pid, exitCode, signalCode } = this.child;
    return exitCode === null && signalCode === null ? pid : undefined;
  }

  membersAmong(processes: readonly LiveProcess[]): number[] {
    const members = new Set(processes.filter((other) => this.#isMember(other)).map(({ pid }) => pid));
    // The loop also visits what it adds, and so reaches every generation.
    for (const ancestor of members) {
      for (const { pid, parent } of processes) {
        if (parent === ancestor) members.add(pid);
      }
    }
    this.#members = members;
    return [...members];
  }

  #isMember(other: LiveProcess): boolean {
    if (other.pid === this.livePid || this.#members.has(other.pid)) return true;
    if (this.#strangers.has(other.pid)) return false;

    const environment = other.environment();
    if (environment.includes(this.#token)) return true;
    // It reads as empty for a moment while a process loads another program.
    if (environment !== '') this.#strangers.add(other.pid);
    return false;
  }

  async #end(): Promise<void> {
    const { child } = this;
    if (child.pid === undefined) return;

    const exited = new Promise((resolve) => child.once('exit', resolve));
    if (isWindows()) {
      await runTaskkill(this);
    } else {
      const { setTimeout } = process.getBuiltinModule('node:timers/promises');
      const isGone = signaller([this]);
      while (!isGone(await listProcesses())) await setTimeout(POLL_MS);
    }

    // For a system whose processes cannot be listed.
    if (this.livePid !== undefined && child.kill('SIGKILL')) await exited;
  }
}

/** Nothing asynchronous runs any more, so this blocks for as long as the programs take. */
function endWithHost(): void {
  const families = [...running];
  if (isWindows()) {
    process.getBuiltinModule('node:child_process').spawnSync('taskkill', taskkillArgs(families), { windowsHide: true });
  } else {
    const neverChanges = new Int32Array(new SharedArrayBuffer(4));
    const isGone = signaller(families);
    while (!isGone(listProcessesNow())) Atomics.wait(neverChanges, 0, 0, POLL_MS);
  }
  for (const { child } of families) child.kill('SIGKILL');
}

/** Gives a function to call again and again. It sends the signals that are due, and tells whether to stop waiting. */
function signaller(families: readonly ProcessFamily[]): (processes: readonly LiveProcess[]) => boolean {
  let killAt: number | undefined;
  return (processes) => {
    const alive = families.flatMap((family) => family.membersAmong(processes));
    const now = performance.now();
    // What a program starts after this is part of its cleaning up, and gets no SIGTERM.
    if (killAt === undefined) send('SIGTERM', alive);
    killAt ??= now + GRACE_MS;
    if (now >= killAt) send('SIGKILL', alive);
    return alive.length === 0 || now >= killAt + GRACE_MS;
  };
}

function send(signal: NodeJS.Signals, pids: readonly number[]): void {
  for (const pid of pids) attempt(() => process.kill(pid, signal));
}

async function runTaskkill(family: ProcessFamily): Promise<void> {
  if (family.livePid === undefined) return;
  const { execFile } = process.getBuiltinModule('node:child_process');
  await new Promise((resolve) => execFile('taskkill', taskkillArgs([family]), { windowsHide: true }, resolve));
}

function taskkillArgs(families: readonly ProcessFamily[]): string[] {
  const pids = families.flatMap(({ livePid }) => livePid ?? []);
  return [...pids.flatMap((pid) => ['/pid', String(pid)]), '/t', '/f'];
}

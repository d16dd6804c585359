// Ends a program together with all that it started.
import type { ChildProcess } from 'node:child_process';

/** How long a program has to clean up after SIGTERM, and how long to wait after SIGKILL. */
const GRACE_MS = 2000;
const POLL_MS = 20;

/** The parent of each live process. */
type ProcessTable = Map<number, number>;

// Both match a process's id, its state and its parent's id. The name in brackets may hold anything, so it is greedy.
const PROC_ROW = /^(\d+) \(.*\) (\S) (\d+)/s;
const PS_ROW = /^\s*(\d+)\s+(\S)\S*\s+(\d+)/;
const ZOMBIE = 'Z';

export async function endProcessTree(child: ChildProcess): Promise<void> {
  const hasEnded = child.exitCode !== null || child.signalCode !== null;
  if (child.pid === undefined || hasEnded) return;

  const exited = new Promise((resolve) => child.once('exit', resolve));
  if (process.platform === 'win32') {
    await outputOf('taskkill', ['/pid', String(child.pid), '/t', '/f']);
  } else {
    const survivors = await signalUntilGone(new Set([child.pid]), 'SIGTERM');
    await signalUntilGone(survivors, 'SIGKILL');
  }

  // For a system whose processes cannot be listed.
  if (child.kill('SIGKILL')) await exited;
}

/** Signals processes and their descendants, and gives those that outlive the grace period. */
async function signalUntilGone(roots: Set<number>, signal: NodeJS.Signals): Promise<Set<number>> {
  let alive = await withDescendants(roots);
  for (const pid of alive) attempt(() => process.kill(pid, signal));

  const deadline = performance.now() + GRACE_MS;
  while (alive.size > 0 && performance.now() < deadline) {
    await process.getBuiltinModule('node:timers/promises').setTimeout(POLL_MS);
    alive = await withDescendants(alive);
  }
  return alive;
}

async function withDescendants(roots: Set<number>): Promise<Set<number>> {
  if (roots.size === 0) return roots;
  const table = process.platform === 'linux' ? readProc() : await askPs();
  const found = new Set([...roots].filter((pid) => table.has(pid)));
  // The loop also visits what it adds, and so reaches every generation.
  for (const ancestor of found) {
    for (const [pid, parent] of table) {
      if (parent === ancestor) found.add(pid);
    }
  }
  return found;
}

function readProc(): ProcessTable {
  const fs = process.getBuiltinModule('node:fs');
  const names = attempt(() => fs.readdirSync('/proc')) ?? [];
  const pids = names.filter((name) => /^\d+$/.test(name));
  const rows = pids.map((pid) => attempt(() => fs.readFileSync(`/proc/${pid}/stat`, 'latin1')) ?? '');
  return tableOf(rows, PROC_ROW);
}

async function askPs(): Promise<ProcessTable> {
  const output = await outputOf('ps', ['-A', '-o', 'pid=', '-o', 'state=', '-o', 'ppid=']);
  return tableOf(output.split('\n'), PS_ROW);
}

function tableOf(rows: string[], pattern: RegExp): ProcessTable {
  const table: ProcessTable = new Map();
  for (const row of rows) {
    const [, pid, state, parent] = pattern.exec(row) ?? [];
    if (pid !== undefined && state !== ZOMBIE) table.set(Number(pid), Number(parent));
  }
  return table;
}

/** A process may end at any moment, so every question about one may fail. */
function attempt<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}

function outputOf(command: string, args: string[]): Promise<string> {
  const { execFile } = process.getBuiltinModule('node:child_process');
  return new Promise((resolve) => execFile(command, args, { windowsHide: true }, (_error, stdout) => resolve(stdout)));
}

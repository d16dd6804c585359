// Ends a program together with all that it started.
import type { ChildProcess } from 'node:child_process';

/** How long a program has to clean up after SIGTERM, and how long to wait after SIGKILL. */
const GRACE_MS = 2000;
const POLL_MS = 20;

/** The parent of each live process. */
type ProcessTable = Map<number, number>;

export async function endProcessTree(child: ChildProcess): Promise<void> {
  if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
  const exited = new Promise((resolve) => child.once('exit', resolve));
  if (process.platform === 'win32') await outputOf('taskkill', ['/pid', String(child.pid), '/t', '/f']);
  else await signalUntilGone(await signalUntilGone(new Set([child.pid]), 'SIGTERM'), 'SIGKILL');
  // For a system whose processes cannot be listed.
  if (child.kill('SIGKILL')) await exited;
}

/** Signals processes and their descendants, and gives those that outlive the grace period. */
async function signalUntilGone(roots: Set<number>, signal: NodeJS.Signals): Promise<Set<number>> {
  let alive = await withDescendants(roots);
  for (const pid of alive) send(pid, signal);
  for (const deadline = performance.now() + GRACE_MS; alive.size > 0 && performance.now() < deadline;) {
    await process.getBuiltinModule('node:timers/promises').setTimeout(POLL_MS);
    alive = await withDescendants(alive);
  }
  return alive;
}

async function withDescendants(roots: Set<number>): Promise<Set<number>> {
  if (roots.size === 0) return roots;
  const table = process.platform === 'linux' ? readProc() : await askPs();
  const found = new Set([...roots].filter((pid) => table.has(pid)));
  for (const ancestor of found) for (const [pid, parent] of table) if (parent === ancestor) found.add(pid);
  return found;
}

function readProc(): ProcessTable {
  const fs = process.getBuiltinModule('node:fs');
  const pids = attempt(() => fs.readdirSync('/proc'))?.filter((name) => /^\d+$/.test(name)) ?? [];
  // The name in brackets may hold anything, so the match is greedy.
  return tableOf(
    pids.map((pid) => attempt(() => fs.readFileSync(`/proc/${pid}/stat`, 'latin1')) ?? ''),
    /^(\d+) \(.*\) (\S) (\d+)/s,
  );
}

async function askPs(): Promise<ProcessTable> {
  return tableOf(
    (await outputOf('ps', ['-A', '-o', 'pid=', '-o', 'state=', '-o', 'ppid='])).split('\n'),
    /^\s*(\d+)\s+(\S)\S*\s+(\d+)/,
  );
}

function tableOf(rows: string[], pidStateAndParent: RegExp): ProcessTable {
  const table: ProcessTable = new Map();
  for (const row of rows) {
    const [, pid, state, parent] = pidStateAndParent.exec(row) ?? [];
    if (pid !== undefined && state !== 'Z') table.set(Number(pid), Number(parent));
  }
  return table;
}

function send(pid: number, signal: NodeJS.Signals): void {
  attempt(() => process.kill(pid, signal));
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
  return new Promise((resolve) =>
    process
      .getBuiltinModule('node:child_process')
      .execFile(command, args, { windowsHide: true }, (_error, stdout) => resolve(stdout)),
  );
}

// Lists the live processes of a Unix system. It is synchronous, because it must also work while the host exits.

export interface LiveProcess {
  readonly pid: number;
  readonly parent: number;
  /** Text that holds its variables, as far as the system shows them. */
  environment(): string;
}

// Both match a process's id, its state and its parent's id. The name in brackets may hold anything, so it is greedy.
const PROC_ROW = /^(\d+) \(.*\) (\S) (\d+)/s;
const PS_ROW = /^\s*(\d+)\s+(\S)\S*\s+(\d+)/;
const ZOMBIE = 'Z';

export function listProcesses(): LiveProcess[] {
  return process.platform === 'linux' ? readProc() : askPs();
}

function readProc(): LiveProcess[] {
  const fs = process.getBuiltinModule('node:fs');
  const read = (pid: string, file: string): string =>
    attempt(() => fs.readFileSync(`/proc/${pid}/${file}`, 'latin1')) ?? '';

  const pids = (attempt(() => fs.readdirSync('/proc')) ?? []).filter((name) => /^\d+$/.test(name));
  return pids.flatMap((pid) => parseRow(PROC_ROW, read(pid, 'stat'), () => read(pid, 'environ')));
}

function askPs(): LiveProcess[] {
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const withEnvironment = process.platform === 'darwin' ? ['-E', '-ww', '-o', 'command='] : [];
  const args = ['-A', '-o', 'pid=', '-o', 'state=', '-o', 'ppid=', ...withEnvironment];
  const { stdout } = spawnSync('ps', args, { encoding: 'latin1', maxBuffer: Infinity });
  return (stdout ?? '').split('\n').flatMap((row) => parseRow(PS_ROW, row, () => row));
}

function parseRow(pattern: RegExp, row: string, environment: () => string): LiveProcess[] {
  const [, pid, state, parent] = pattern.exec(row) ?? [];
  if (pid === undefined || state === ZOMBIE) return [];
  return [{ pid: Number(pid), parent: Number(parent), environment }];
}

/** A process may end at any moment, so every question about one may fail. */
export function attempt<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}
